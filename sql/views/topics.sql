-- The leading video depends on views, so it is looked up here, and a new reading rewrites no topic.
create or replace view analytics.topics as
select t.day, t.region, t.rank, t.topic, t.channels, t.expected, t.score, v.video_id, v.title, t.term
from results.topics t
left join analytics.videos v on v.video_id = (
    select video_id
    from results.topic_videos m
    join results.videos using (video_id)
    where (m.day, m.region, m.term) = (t.day, t.region, t.term)
    order by is_in_title desc, views desc, video_id
    limit 1
)
order by t.day desc, t.region <> 'All', t.region, t.rank;

comment on view analytics.topics is 'The subjects that far more channels took up on a day than usual.';
comment on column analytics.topics.day is 'The UTC day.';
comment on column analytics.topics.region is 'A country''s two-letter code. ZZ is unknown, and All is across regions.';
comment on column analytics.topics.rank is 'The place in the ranking, from 1.';
comment on column analytics.topics.topic is 'Its up to three leading terms.';
comment on column analytics.topics.channels is 'The number of channels.';
comment on column analytics.topics.expected is 'The number of channels that the weeks before would suggest.';
comment on column analytics.topics.score is 'How surprising its number of channels is. From 15 it is clear.';
comment on column analytics.topics.video_id is 'The id of its leading video.';
comment on column analytics.topics.title is 'The video''s title.';
comment on column analytics.topics.term is 'The topic''s strongest term.';
