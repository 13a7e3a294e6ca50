-- A channel that has not been read within the window is not ranked. Nor is the percentage of a very small one.
create or replace view analytics.channel_growth as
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

comment on view analytics.channel_growth is 'Channels ranked by their gains over 7 and 30 days.';
comment on column analytics.channel_growth.metric is 'What the ranking is by.';
comment on column analytics.channel_growth.days is 'A number of days.';
comment on column analytics.channel_growth.rank is 'The place in the ranking, from 1.';
comment on column analytics.channel_growth.channel_id is 'The channel''s id.';
comment on column analytics.channel_growth.channel is 'The channel''s name.';
comment on column analytics.channel_growth.value is 'The value that it is ranked by.';
comment on column analytics.channel_growth.span_days is 'The days between the two readings of the gain.';
comment on column analytics.channel_growth.subscribers is 'The number of subscribers, or NULL if it is hidden.';
comment on column analytics.channel_growth.channel_key is 'The channel''s id, or else its name.';
