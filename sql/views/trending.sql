create or replace view analytics.trending as
select r.region, r.category, r.rank, r.video_id, r.views_per_hour, r.basis, v.title, v.channel
from results.trending r
left join analytics.videos v using (video_id)
order by r.region, r.category, r.rank;

comment on view analytics.trending is 'The videos that gain views fastest now, by region and category.';
comment on column analytics.trending.region is 'A country''s two-letter code. ZZ is unknown, and All is across regions.';
comment on column analytics.trending.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.trending.rank is 'The place in the ranking, from 1.';
comment on column analytics.trending.video_id is 'The video''s id of eleven characters.';
comment on column analytics.trending.views_per_hour is 'Its speed: the views that it gains in an hour, worldwide.';
comment on column analytics.trending.basis is 'measured between two readings, or the lifetime average since publication.';
comment on column analytics.trending.title is 'The video''s title.';
comment on column analytics.trending.channel is 'The channel''s name.';
