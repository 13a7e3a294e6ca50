create or replace view analytics.viral_videos as
select video_id, views, likes, comments, category, published_at, title, channel
from analytics.videos
where views >= 1000000;

comment on view analytics.viral_videos is 'Videos with a million views or more.';
comment on column analytics.viral_videos.video_id is 'The video''s id of eleven characters.';
comment on column analytics.viral_videos.views is 'The number of views.';
comment on column analytics.viral_videos.likes is 'The number of likes.';
comment on column analytics.viral_videos.comments is 'The number of comments.';
comment on column analytics.viral_videos.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.viral_videos.published_at is 'When the video was published.';
comment on column analytics.viral_videos.title is 'The video''s title.';
comment on column analytics.viral_videos.channel is 'The channel''s name.';
