create or replace view analytics.trending_daily as
select r.day, r.region, r.category, r.rank, r.video_id, r.views_per_hour, r.basis, v.title, v.channel
from results.trending_daily r
left join analytics.videos v using (video_id)
order by r.day, r.region, r.category, r.rank;

comment on view analytics.trending_daily is 'Each day''s ten fastest videos, by region and category.';
comment on column analytics.trending_daily.day is 'The UTC day.';
comment on column analytics.trending_daily.region is
    'A country''s two-letter code. ZZ is unknown, and All is across regions.';
comment on column analytics.trending_daily.category is
    'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.trending_daily.rank is 'The place in the ranking, from 1.';
comment on column analytics.trending_daily.video_id is 'The video''s id of eleven characters.';
comment on column analytics.trending_daily.views_per_hour is 'Its speed: the views that it gains in an hour, worldwide.';
comment on column analytics.trending_daily.basis is
    'measured between two readings, or the lifetime average since publication.';
comment on column analytics.trending_daily.title is 'The video''s title.';
comment on column analytics.trending_daily.channel is 'The channel''s name.';
