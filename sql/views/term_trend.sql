-- For each day of publication in each region, or in `All`: the channels that used each term, of those that published.
create or replace function analytics.term_trend(
    terms text[], regions text[] default '{All}', first_day date default '-infinity', last_day date default 'infinity'
)
returns table (day date, region text, term text, channels bigint, of_channels bigint, share double precision)
language sql stable security definer set search_path = pg_catalog, pg_temp as $$
    select d.day, d.region, given.term, coalesce(u.channels, 0), d.channels, coalesce(u.channels, 0)::float8 / d.channels
    from results.topic_days d
    cross join (select distinct unnest(terms) as term) given
    left join (
        select day, region, term, count(distinct channel_key) as channels
        from analytics.term_videos(terms, first_day, last_day) m, unnest(regions) wanted (region)
        where region = 'All' or exists (
            select from facts.observations o
            where o.video_id = m.video_id collate "C" and o.region = wanted.region and views is not null
        )
        group by day, region, term
    ) u on (u.day, u.region, u.term) = (d.day, d.region, given.term)
    where d.region = any (regions) and d.day between first_day and last_day
    order by d.day, array_position(regions, d.region), array_position(terms, given.term)
$$;
