create or replace view analytics.multi_region_videos as
select video_id, cardinality(regions) as region_count, regions, category, views, title, channel
from analytics.chart_runs
where cardinality(regions) > 1;

comment on view analytics.multi_region_videos is 'Videos that were on the charts of several regions.';
comment on column analytics.multi_region_videos.video_id is 'The video''s id of eleven characters.';
comment on column analytics.multi_region_videos.region_count is 'The number of regions.';
comment on column analytics.multi_region_videos.regions is 'The regions on whose charts it was.';
comment on column analytics.multi_region_videos.category is
    'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.multi_region_videos.views is 'The number of views.';
comment on column analytics.multi_region_videos.title is 'The video''s title.';
comment on column analytics.multi_region_videos.channel is 'The channel''s name.';
