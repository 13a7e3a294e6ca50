create or replace view analytics.local_hits as
select h.day, h.region, h.category, h.rank, h.video_id, h.chart_rank, h.regions, v.title, v.channel, v.views
from results.local_hits h
left join analytics.videos v using (video_id)
order by h.day desc, h.region, h.category, h.rank;

comment on view analytics.local_hits is 'Videos that are high on one region''s chart and on few others.';
comment on column analytics.local_hits.day is 'The UTC day.';
comment on column analytics.local_hits.region is 'A country''s two-letter code. ZZ is unknown, and All is across regions.';
comment on column analytics.local_hits.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.local_hits.rank is 'The place in the ranking, from 1.';
comment on column analytics.local_hits.video_id is 'The video''s id of eleven characters.';
comment on column analytics.local_hits.chart_rank is 'Its best place on the region''s chart that day.';
comment on column analytics.local_hits.regions is 'The number of regions on whose charts it was that day.';
comment on column analytics.local_hits.title is 'The video''s title.';
comment on column analytics.local_hits.channel is 'The channel''s name.';
comment on column analytics.local_hits.views is 'The number of views.';
