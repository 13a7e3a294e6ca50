create or replace view analytics.region_flows as
select month, from_region, to_region, videos from results.region_flows order by month, from_region, to_region;

comment on view analytics.region_flows is 'The videos that reached one region''s chart on an earlier day than another''s.';
comment on column analytics.region_flows.month is 'The first day of the month in which the videos reached the later chart.';
comment on column analytics.region_flows.from_region is 'The region that had them first.';
comment on column analytics.region_flows.to_region is 'The region that had them later.';
comment on column analytics.region_flows.videos is 'The number of videos.';
