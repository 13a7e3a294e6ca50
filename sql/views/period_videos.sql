-- The videos that were read in a period, in one region or in `All`.
--
-- The views that one has gained count from 0 if it was published in the period, or else from its reading of the day before,
-- or else from its first of the period. So they cover only the time in which it was read, and are NULL after one reading.
create or replace function analytics.period_videos(first_day date, last_day date, in_region text default 'All')
returns table (video_id text, channel_key text, channel text, category text, views_gained bigint, days date[], regions text[])
language sql stable security definer set search_path = pg_catalog, pg_temp as $$
    with seen as (
        select
            video_id, max(views) filter (where day < first_day) as before, max(views) as last,
            min(views) filter (where day >= first_day and views > 0) as first,
            array_agg(distinct day) filter (where day >= first_day and in_region in ('All', region)) as days,
            array_agg(distinct region) filter (where day >= first_day and on_chart) as regions
        from facts.observations, cast(observed_at at time zone 'UTC' as date) day
        where views is not null
            and observed_at >= (first_day - 1)::timestamp at time zone 'UTC' and observed_at < (last_day + 1)::timestamp at time zone 'UTC'
        group by video_id
    )
    select
        video_id, coalesce(channel_id, channel), channel, category,
        nullif(last - case when published_at >= first_day::timestamp at time zone 'UTC' then 0 else coalesce(nullif(before, 0), first) end, 0),
        days, coalesce(regions, '{}')
    from seen join results.videos using (video_id)
    where days is not null
$$;
