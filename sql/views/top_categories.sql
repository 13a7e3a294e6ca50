create or replace view analytics.top_categories as
select
    s.category,
    row_number() over (order by s.videos desc, s.category collate "C") as rank_by_videos,
    row_number() over (order by t.views desc, s.category collate "C") as rank_by_top100_views,
    s.videos, s.views,
    case when s.videos_with_likes > 0 then s.likes end as likes,
    case when s.videos_with_comments > 0 then s.comments end as comments,
    t.views as top100_views, t.likes as top100_likes, t.dislikes as top100_dislikes, t.comments as top100_comments
from results.category_sums s
join results.category_top_sums t using (category)
order by rank_by_videos;

comment on view analytics.top_categories is 'Categories ranked by their videos and by their top 100.';
comment on column analytics.top_categories.category is
    'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.top_categories.rank_by_videos is 'The place by its number of videos.';
comment on column analytics.top_categories.rank_by_top100_views is 'The place by the views of its 100 most viewed videos.';
comment on column analytics.top_categories.videos is 'The number of videos.';
comment on column analytics.top_categories.views is 'The number of views.';
comment on column analytics.top_categories.likes is 'The number of likes.';
comment on column analytics.top_categories.comments is 'The number of comments.';
comment on column analytics.top_categories.top100_views is 'The views of its 100 most viewed videos.';
comment on column analytics.top_categories.top100_likes is 'The likes of its 100 most viewed videos.';
comment on column analytics.top_categories.top100_dislikes is 'The dislikes of its 100 most viewed videos.';
comment on column analytics.top_categories.top100_comments is 'The comments of its 100 most viewed videos.';
