-- The last reading of each day.
select observed_at as time, name as metric, subscribers as "Subscribers"
from (
    select distinct on (name, (observed_at at time zone 'UTC')::date) *
    from analytics.channel_history join analytics.dashboard_compared_channels(:channel, :beside) using (channel_key)
    where subscribers is not null and $__timeFilter(observed_at)
    order by name, (observed_at at time zone 'UTC')::date, observed_at desc
) days
order by 1
