create or replace view analytics.topic_days as
select
    day, region, channels, history_days, history_days >= 7 as has_enough_history,
    (select count(*) from results.topics t where (t.day, t.region) = (d.day, d.region)) as topics
from results.topic_days d
order by day desc, region <> 'All', region;

comment on view analytics.topic_days is 'What each day''s list of topics rests on.';
comment on column analytics.topic_days.day is 'The UTC day.';
comment on column analytics.topic_days.region is 'A country''s two-letter code. ZZ is unknown, and All is across regions.';
comment on column analytics.topic_days.channels is 'The number of channels.';
comment on column analytics.topic_days.history_days is 'How many of the 28 days before have uploads.';
comment on column analytics.topic_days.has_enough_history is 'Whether enough earlier days are known to find topics.';
comment on column analytics.topic_days.topics is 'The number of topics.';
