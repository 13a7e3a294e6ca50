create or replace view analytics.top_videos as
select r.metric, r.category, r.rank, r.video_id, coalesce(r.rating::numeric, r.count) as value, v.title, v.channel
from results.top_videos r
left join analytics.videos v using (video_id)
order by r.metric, r.category, r.rank;

comment on view analytics.top_videos is 'The videos with the most views, likes and comments, and the best rating.';
comment on column analytics.top_videos.metric is 'What the ranking is by.';
comment on column analytics.top_videos.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.top_videos.rank is 'The place in the ranking, from 1.';
comment on column analytics.top_videos.video_id is 'The video''s id of eleven characters.';
comment on column analytics.top_videos.value is 'The value that it is ranked by.';
comment on column analytics.top_videos.title is 'The video''s title.';
comment on column analytics.top_videos.channel is 'The channel''s name.';
