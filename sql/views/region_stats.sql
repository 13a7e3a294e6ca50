create or replace view analytics.region_stats as
select
    region, videos,
    views::float8 / readings as avg_views,
    engagement::float8 / 1e13::float8 / nullif(readings_with_engagement, 0) as avg_engagement,
    readings
from results.region_sums
order by region;

comment on view analytics.region_stats is 'The size and the average counts of each region.';
comment on column analytics.region_stats.region is 'A country''s two-letter code. ZZ is unknown, and All is across regions.';
comment on column analytics.region_stats.videos is 'The number of videos.';
comment on column analytics.region_stats.avg_views is 'The mean views.';
comment on column analytics.region_stats.avg_engagement is 'The mean of likes and comments per view.';
comment on column analytics.region_stats.readings is 'The number of readings.';
