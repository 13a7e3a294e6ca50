-- The days on which YouTube changed its counting, so that a series breaks.
create or replace view analytics.counting_changes (day, change, meaning) as values
    (date '2025-03-31', 'Shorts count every start', 'Each start and each replay of a Short is a view.'),
    (date '2025-07-21', 'New charts', 'The chart draws on the music, film and gaming charts, and most videos stay one day.'),
    (date '2026-08-24', 'Views count from the first frame', 'Every format counts from its first frame, hovering included.');

comment on view analytics.counting_changes is 'The days on which YouTube changed how it counts or charts.';
comment on column analytics.counting_changes.day is 'The UTC day.';
comment on column analytics.counting_changes.change is 'What changed, in a few words.';
comment on column analytics.counting_changes.meaning is 'What changed, in a sentence.';
