-- A channel's key is its id, or else its name.
create table results.channel_history (
    channel_key text collate "C",
    observed_at timestamptz,
    channel_id text collate "C",
    channel text,
    subscribers bigint,
    views bigint,
    videos bigint,
    primary key (channel_key, observed_at)
);

create table results.channels (
    channel_key text collate "C" primary key,
    readings bigint not null
);

-- A name may have expired before the counts, or have come only with the channel's videos.
create view facts.channel_names as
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

create view analytics.channel_history as
select h.channel_id, n.channel, h.observed_at, h.subscribers, h.views, h.videos, channel_key
from results.channel_history h
left join facts.channel_names n using (channel_key);

-- A gain runs from the oldest reading of its window to the newest. Some sources give subscribers alone, so their readings
-- count only if the window has no two with views.
create view facts.channel_gains as
select c.channel_key, window_days, gain.*
from results.channels c
cross join (values (7), (30)) windows (window_days)
cross join lateral (
    select max(observed_at) - window_days * interval '24 hours' as start
    from results.channel_history h where h.channel_key = c.channel_key
) w
cross join lateral (
    select
        last.subscribers - first.subscribers as subscribers, last.views - first.views as views,
        last.videos - first.videos as videos, date_part('epoch', last.observed_at - first.observed_at) / 86400 as days
    from (values (true), (false)) choices (needs_views)
    cross join lateral (
        select * from results.channel_history h
        where h.channel_key = c.channel_key and observed_at >= start and (views is not null or not needs_views)
        order by observed_at limit 1
    ) first
    cross join lateral (
        select * from results.channel_history h
        where h.channel_key = c.channel_key and observed_at > first.observed_at and (views is not null or not needs_views)
        order by observed_at desc limit 1
    ) last
    order by needs_views desc
    limit 1
) gain;

-- Subscribers can be hidden, so they are the latest reading's. Views and videos are only ever left out by a source, so
-- they come from the latest reading that has them.
create view analytics.channels as
select
    latest.channel_id, c.channel, latest.subscribers,
    (
        select views from results.channel_history h where h.channel_key = c.channel_key and views is not null
        order by observed_at desc limit 1
    ) as views,
    (
        select videos from results.channel_history h where h.channel_key = c.channel_key and videos is not null
        order by observed_at desc limit 1
    ) as videos,
    latest.observed_at,
    in_7_days.subscribers as subscribers_gained_7d, in_7_days.views as views_gained_7d, in_7_days.days as span_days_7d,
    in_30_days.subscribers as subscribers_gained_30d, in_30_days.views as views_gained_30d,
    in_30_days.days as span_days_30d,
    -- Deleted videos lower the first figure, and unknown ones the second.
    greatest(
        case when in_30_days.days >= 6 and in_30_days.videos is not null
            then greatest(in_30_days.videos, 0) * 7 / in_30_days.days end,
        (
            select nullif(count(*), 0) * 7 / 30::float8 from facts.uploads u
            where u.channel_key = c.channel_key
                and published_at > latest.observed_at - interval '720 hours' and published_at <= latest.observed_at
        )
    ) as uploads_per_week,
    c.readings, c.channel_key
from facts.channel_names c
cross join lateral (
    select * from results.channel_history h where h.channel_key = c.channel_key order by observed_at desc limit 1
) latest
left join facts.channel_gains in_7_days on (in_7_days.channel_key, in_7_days.window_days) = (c.channel_key, 7)
left join facts.channel_gains in_30_days on (in_30_days.channel_key, in_30_days.window_days) = (c.channel_key, 30);

-- A channel that has not been read within the window is not ranked. Nor is the percentage of a very small one.
create view analytics.channel_growth as
select metric, days, rank, channel_id, channel, value, span_days, subscribers, channel_key
from (
    select *, row_number() over (partition by metric, days order by value desc, channel_key) as rank
    from (select *, max(observed_at) over () as newest from analytics.channels) c
    cross join lateral (
        values
            (7, subscribers_gained_7d, views_gained_7d, span_days_7d),
            (30, subscribers_gained_30d, views_gained_30d, span_days_30d)
    ) windows (days, subscribers_gained, views_gained, span_days)
    cross join lateral (
        values
            ('subscribers', subscribers_gained::float8),
            ('subscribers_percent', case when subscribers - subscribers_gained >= 100
                then 100 * subscribers_gained::float8 / (subscribers - subscribers_gained) end),
            ('views', views_gained)
    ) metrics (metric, value)
    where value is not null and observed_at >= newest - days * interval '24 hours'
) ranked
where rank <= (select top from results.settings)
order by metric, days, rank;

-- The key of the channel with this id or name. For an empty text, that of a channel that has much to show.
create function analytics.find_channel(wanted text) returns text language plpgsql stable as $$
begin
    if wanted = '' then
        return coalesce(
            (select channel_key from analytics.channels order by observed_at::date desc, subscribers desc nulls last, 1 limit 1),
            (select channel_key from analytics.top_channels where (metric, category, rank) = ('videos', 'All', 1))
        );
    end if;
    return coalesce(
        (
            select channel_key from analytics.channels where channel_key = wanted or lower(channel) = lower(wanted)
            order by subscribers desc nulls last, 1 limit 1
        ),
        (
            select coalesce(channel_id, channel) from analytics.videos where channel_id = wanted or lower(channel) = lower(wanted)
            order by views desc nulls last, 1 limit 1
        )
    );
end
$$;
