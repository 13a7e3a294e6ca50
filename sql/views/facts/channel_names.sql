-- A name may have expired before the counts, or have come only with the channel's videos.
create or replace view facts.channel_names as
select channel_key, readings, coalesce((
    select channel from results.channel_history h
    where h.channel_key = c.channel_key and channel is not null
    order by observed_at desc limit 1
), (
    select channel from facts.uploads u
    where u.channel_key = c.channel_key and channel is not null
    order by published_at desc, video_id desc limit 1
)) as channel
from results.channels c;
