create or replace view analytics.topic_videos as
select t.day, t.region, t.rank, t.topic, m.video_id, v.title, v.channel, v.views, v.channel_id, t.term
from results.topics t
join results.topic_videos m using (day, region, term)
left join analytics.videos v using (video_id)
order by t.day desc, t.region <> 'All', t.region, t.rank, m.is_in_title desc, v.views desc, m.video_id;

comment on view analytics.topic_videos is 'The videos behind each topic.';
comment on column analytics.topic_videos.day is 'The UTC day.';
comment on column analytics.topic_videos.region is 'A country''s two-letter code. ZZ is unknown, and All is across regions.';
comment on column analytics.topic_videos.rank is 'The place in the ranking, from 1.';
comment on column analytics.topic_videos.topic is 'Its up to three leading terms.';
comment on column analytics.topic_videos.video_id is 'The video''s id of eleven characters.';
comment on column analytics.topic_videos.title is 'The video''s title.';
comment on column analytics.topic_videos.channel is 'The channel''s name.';
comment on column analytics.topic_videos.views is 'The number of views.';
comment on column analytics.topic_videos.channel_id is 'The channel''s id.';
comment on column analytics.topic_videos.term is 'The topic''s strongest term.';
