create or replace view analytics.studies as
select
    name as study, state = 'ready' as is_ready, sources as source_patterns,
    (select count(*) from facts.added_sources where study = name) as added_sources,
    first_day, last_day, regions, categories, channels, words
from facts.studies
order by name;

comment on view analytics.studies is 'The named parts of the data. Each has all views in the schema study_NAME.';
comment on column analytics.studies.study is 'Its name.';
comment on column analytics.studies.is_ready is 'It has results, and is not being dropped.';
comment on column analytics.studies.source_patterns is 'What --source has given.';
comment on column analytics.studies.added_sources is 'The number of sources that were read with --study.';
comment on column analytics.studies.first_day is 'What --from has given.';
comment on column analytics.studies.last_day is 'What --to has given.';
comment on column analytics.studies.regions is 'What --region has given.';
comment on column analytics.studies.categories is 'What --category has given.';
comment on column analytics.studies.channels is 'What --channel has given.';
comment on column analytics.studies.words is 'What --words has given.';
