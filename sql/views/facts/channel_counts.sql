-- A channel's history without its glitches, which are counts of 0 after any higher one. Those are NULL here.
create or replace view facts.channel_counts as
select
    channel_key, observed_at, channel_id,
    case when not lost.subscribers then h.subscribers end as subscribers,
    case when not lost.views then h.views end as views,
    case when not lost.videos then h.videos end as videos,
    lost.subscribers as lacks_subscribers, lost.subscribers or lost.views or lost.videos as has_glitch
from results.channel_history h
cross join lateral (
    select
        coalesce(h.subscribers = 0 and max(subscribers) > 0, false) as subscribers,
        coalesce(h.views = 0 and max(views) > 0, false) as views,
        coalesce(h.videos = 0 and max(videos) > 0, false) as videos
    from results.channel_history earlier
    where 0 in (h.subscribers, h.views, h.videos)
        and earlier.channel_key = h.channel_key and earlier.observed_at < h.observed_at
) lost;
