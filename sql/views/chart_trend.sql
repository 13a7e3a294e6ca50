-- As `term_trend`, but for each day of the charts: the channels that had a video with the term on one, of all that had any.
create or replace function analytics.chart_trend(
    terms text[], regions text[] default '{All}', first_day date default '-infinity', last_day date default 'infinity'
)
returns table (day date, region text, term text, channels bigint, of_channels bigint, share double precision)
language sql stable security definer set search_path = pg_catalog, pg_temp as $$
    with charted as materialized (
        select distinct (observed_at at time zone 'UTC')::date as day, wanted.region, video_id
        from facts.observations o join unnest(regions) wanted (region) on wanted.region in ('All', o.region)
        where on_chart and (observed_at at time zone 'UTC')::date between first_day and last_day
    ), days as (
        select day, region, count(distinct coalesce(channel_id, channel, video_id) collate "C") as channels
        from charted join results.videos using (video_id)
        group by day, region
    ), uses as (
        select c.day, region, term, count(distinct channel_key collate "C") as channels
        from charted c join analytics.term_videos(terms, null) m on m.video_id = c.video_id collate "C"
        group by c.day, region, term
    )
    select day, region, term, coalesce(uses.channels, 0), days.channels, coalesce(uses.channels, 0)::float8 / days.channels
    from days
    cross join (select distinct unnest(terms) as term) given
    left join uses using (day, region, term)
    order by day, array_position(regions, region), array_position(terms, term)
$$;
