create or replace view analytics.story_videos as
select story_id, video_id, v.title, v.channel, v.channel_id, v.published_at, v.views
from results.story_videos
left join analytics.videos v using (video_id)
order by story_id desc, v.views desc, video_id;

comment on view analytics.story_videos is 'The videos of each story. A video is in at most one.';
comment on column analytics.story_videos.story_id is 'The story''s id. `find_story` tells what has become of an earlier one.';
comment on column analytics.story_videos.video_id is 'The video''s id of eleven characters.';
comment on column analytics.story_videos.title is 'The video''s title.';
comment on column analytics.story_videos.channel is 'The channel''s name.';
comment on column analytics.story_videos.channel_id is 'The channel''s id.';
comment on column analytics.story_videos.published_at is 'When the video was published.';
comment on column analytics.story_videos.views is 'The number of views.';
