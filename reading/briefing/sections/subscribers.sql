-- From the last count of the day before, or else the period's first. A channel's counts have no region.
select
    coalesce(channel, channel_key), null,
    format('gained %s, and has %s.', tubeflow.counted(last - first, 'subscriber'), tubeflow.rounded(last)), null, null, null
from (
    select
        channel_key, min(channel) as channel,
        coalesce(
            (array_agg(subscribers order by observed_at desc) filter (where observed_at::date < first_day))[1],
            (array_agg(subscribers order by observed_at))[1]
        ) as first,
        (array_agg(subscribers order by observed_at desc))[1] as last
    from channel_history, period
    where observed_at::date between first_day - 1 and last_day and subscribers > 0 and region = 'All'
    group by channel_key
) channels
where last > first
order by last - first desc, channel_key
limit 6
