create or replace view analytics.category_stats as
select
    s.category, s.videos,
    s.views::float8 / s.videos as avg_views,
    s.likes::float8 / nullif(s.videos_with_likes, 0) as avg_likes,
    t.views as top100_views
from results.category_sums s
join results.category_top_sums t using (category)
order by s.category;

comment on view analytics.category_stats is 'The size and the average counts of each category.';
comment on column analytics.category_stats.category is
    'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.category_stats.videos is 'The number of videos.';
comment on column analytics.category_stats.avg_views is 'The mean views.';
comment on column analytics.category_stats.avg_likes is 'The mean likes of a video.';
comment on column analytics.category_stats.top100_views is 'The views of its 100 most viewed videos.';
