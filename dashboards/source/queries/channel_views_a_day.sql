with days as (
    select distinct on (name, (observed_at at time zone 'UTC')::date) name, observed_at, views
    from analytics.channel_history join analytics.dashboard_compared_channels(:channel, :beside) using (channel_key)
    where views is not null
    order by name, (observed_at at time zone 'UTC')::date, observed_at desc
), gains as (
    select *, views - lag(views) over earlier as gain, date_part('epoch', observed_at - lag(observed_at) over earlier) as seconds
    from days
    window earlier as (partition by name order by observed_at)
), weeks as (
    select *, sum(gain) filter (where gain >= 0) over week * 86400 / sum(seconds) filter (where gain >= 0) over week as mean
    from gains
    window week as (partition by name order by observed_at rows 6 preceding)
)
select observed_at as time, name as metric, round(mean) as "Views a day"
from weeks
where mean is not null and $__timeFilter(observed_at)
order by 1
