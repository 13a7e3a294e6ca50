-- A handle or an address finds the names that it could stand for.
with known as (
    select coalesce(channel_id, channel) as channel_key, max(channel) as channel, count(*) as videos, sum(views) as views
    from analytics.videos
    group by 1
    union all
    select channel_key, channel, 0, null from analytics.channels
)
select coalesce(max(channel), channel_key) as "Channel", channel_key as "Channel key", sum(videos) as "Videos known"
from known, tubeflow.in_channel_address(:q) wanted, lateral (select nullif(tubeflow.as_handle(wanted), '')) h (handle)
where channel_key = wanted or strpos(tubeflow.as_handle(channel), handle) > 0
group by channel_key, handle
order by tubeflow.as_handle(max(channel)) = handle desc, sum(views) desc nulls last
limit 30
