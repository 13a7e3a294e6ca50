-- Subscribers can be hidden, so they are the latest reading's. Views and videos are only ever left out by a source, so
-- they come from the latest reading that has them. A glitch is passed over.
create or replace view analytics.channels as
select
    latest.channel_id, c.channel,
    (
        select subscribers from facts.channel_counts h where h.channel_key = c.channel_key and not lacks_subscribers
        order by observed_at desc limit 1
    ) as subscribers,
    (
        select views from facts.channel_counts h where h.channel_key = c.channel_key and views is not null
        order by observed_at desc limit 1
    ) as views,
    (
        select videos from facts.channel_counts h where h.channel_key = c.channel_key and videos is not null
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

comment on view analytics.channels is 'Each channel''s latest counts, its gains and its pace of uploads.';
comment on column analytics.channels.channel_id is 'The channel''s id.';
comment on column analytics.channels.channel is 'The channel''s name.';
comment on column analytics.channels.subscribers is 'The number of subscribers, or NULL if it is hidden.';
comment on column analytics.channels.views is 'The number of views.';
comment on column analytics.channels.videos is 'The number of videos.';
comment on column analytics.channels.observed_at is 'When the counts were read.';
comment on column analytics.channels.subscribers_gained_7d is 'New subscribers in the 7 days before the latest reading.';
comment on column analytics.channels.views_gained_7d is 'New views in the 7 days before the latest reading.';
comment on column analytics.channels.span_days_7d is 'The days that the gains of the last 7 really cover.';
comment on column analytics.channels.subscribers_gained_30d is 'New subscribers in the 30 days before the latest reading.';
comment on column analytics.channels.views_gained_30d is 'New views in the 30 days before the latest reading.';
comment on column analytics.channels.span_days_30d is 'The days that the gains of the last 30 really cover.';
comment on column analytics.channels.uploads_per_week is 'Its pace of uploads over the last 30 days.';
comment on column analytics.channels.readings is 'The number of readings.';
comment on column analytics.channels.channel_key is 'The channel''s id, or else its name.';
