with compared as (select * from analytics.dashboard_compared_channels(:channel, :beside)), nearest as (
    select channel_key
    from analytics.channels, (select subscribers as own from analytics.channels where channel_key = {this channel}) chosen
    order by abs(ln((subscribers + 1.0) / (own + 1.0))) nulls last, channel_key
    limit 8
)
select
    coalesce(name, channel, channel_key) as "Channel", channel_key as "Channel key", subscribers as "Subscribers",
    subscribers_gained_30d as "New subscribers", views_gained_30d as "New views", round(span_days_30d) as "In days",
    uploads_per_week as "Uploads a week"
from analytics.channels
left join compared using (channel_key)
where channel_key = any (array(select channel_key from compared union table nearest) collate "C")
order by subscribers desc nulls last
