create or replace view analytics.totals as
select
    (select coalesce(sum(videos), 0)::bigint from results.category_sums) as videos,
    (select coalesce(sum(readings), 0)::bigint from results.region_sums) as readings,
    (select coalesce(sum(rejected), 0)::bigint from facts.distinct_sources) as rejected;

comment on view analytics.totals is 'The numbers of videos, readings and rejected records.';
comment on column analytics.totals.videos is 'The number of videos.';
comment on column analytics.totals.readings is 'The number of readings.';
comment on column analytics.totals.rejected is 'The number of records that could not be read.';
