select
    coalesce(c.channel, v.channel, key) as "Name", subscribers as "Subscribers", c.views as "Views", videos as "Videos",
    subscribers_gained_30d as "New subscribers", views_gained_30d as "New views", round(span_days_30d) as "In days",
    uploads_per_week as "Uploads a week", v.known as "Videos known",
    (select string_agg(wanted, ', ') from analytics.dashboard_listed_channels(:beside) l where l.channel_key is null) as "Not found"
from analytics.dashboard_channel(:channel) key
left join analytics.channels c on channel_key = key
cross join lateral (
    select (array_agg(channel order by published_at desc) filter (where channel is not null))[1] as channel, count(*) as known
    from analytics.videos
    where coalesce(channel_id, channel) = key
) v
where key is not null
