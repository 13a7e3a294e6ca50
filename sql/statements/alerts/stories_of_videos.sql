-- What is far faster than usual in the newest top 10s of the regions $3, for the sensitivity $1. Surges come first,
-- since each explains the leaders and breakouts in its list.
--
-- Each place of a list is compared with the same place on the 28 days before. It has to beat their record, and to be
-- several times their median. A short history says less, so the margin is then wider. A slow list
-- is easily beaten, so the video must also be in the top 10 of its region's `All`.
with clocks as (
    select *, (at at time zone 'UTC')::date as today from results.region_clocks where $3::text[] is null or region = any ($3)
), records as (
    select c.*, category, rank, speed
    from clocks c
    cross join lateral (
        select category, rank, max(views_per_hour) filter (where day = today) as speed
        from results.trending_daily d
        where d.day = any (array(select today - generate_series(0, 28))) and d.region = c.region
        group by category, rank
        having max(views_per_hour) filter (where day = today) > max(views_per_hour) filter (where day < today)
    ) places
), places as (
    select l.*, at, speed / usual as ratio, speed / usual * $1 / (1 + 7.0 / days) as evidence, last_day
    from records r
    cross join lateral (
        select * from results.trending_daily d
        where (d.day, d.region, d.category, d.rank) = (today, r.region, r.category, r.rank)
        offset 0
    ) l
    cross join lateral (
        select
            percentile_cont(0.5) within group (order by views_per_hour) as usual, count(*) as days, max(day) as last_day
        from results.trending_daily d
        where d.day = any (array(select today - generate_series(1, 28)))
            and (d.region, d.category, d.rank) = (l.region, l.category, l.rank)
    ) history
    where video_id in (
        select video_id from results.trending_daily d where (d.day, d.region, d.category) = (l.day, l.region, 'All')
    )
), stories as (
    select p.*, list.videos, case
        -- A list's fifth place moves only if half of the list does.
        when rank = 5 and evidence >= 4 then 'surge'
        when rank = 1 and evidence >= 3 and cardinality(list.before) >= 3 and video_id <> list.before[1] then 'new_leader'
        when rank > 1 and evidence >= 6 and cardinality(list.before) >= 3 and video_id <> all (list.before) then 'breakout'
    end as kind
    from places p
    cross join lateral (
        select
            array_agg(video_id order by rank) filter (where day = p.day) as videos,
            array_agg(video_id order by rank) filter (where day = p.last_day) as before
        from results.trending_daily d
        where d.day in (p.day, p.last_day) and (d.region, d.category) = (p.region, p.category)
    ) list
    -- A few views more are no news, however few there were before.
    where evidence >= 3 and views_per_hour * $1 >= 10
)
select
    at, day, kind, case kind when 'surge' then list else title end as subject,
    case kind
        when 'surge' then format(
            'The top 10 of %s gains views worldwide %s times as fast as usual%s, led by “%s”.',
            list, times, case basis when 'lifetime' then ' (by lifetime averages)' end, title
        )
        when 'new_leader' then format(
            '“%s” now leads %s with %s, %s times what that list''s leader usually has.', title, list, speed, times
        )
        else format('“%s” entered %s at place %s with %s, %s times what is usual for that place.', title, list, rank, speed, times)
    end as summary,
    s.region, category, shown.video_id,
    case kind when 'surge' then '?page=trending&var-region=' || s.region || '&var-category=' || facts.in_address(category)
        else '?page=video&var-video=' || shown.video_id end
        as page,
    mark as main_mark, array_remove(array[mark], null) as marks,
    case kind when 'surge' then videos else array[s.video_id] end as videos,
    0::float8 as size,
    row_number() over (order by kind <> 'surge', evidence desc, s.region, category <> 'All', category, rank) as place
from stories s
cross join lateral (
    select
        video_id, coalesce(left(title, 100), video_id || coalesce(' by ' || channel, '')) as title,
        case s.category when 'All' then 'all videos' else s.category end || coalesce(' in ' || nullif(s.region, 'ZZ'), '') as list,
        round(ratio) as times,
        to_char(views_per_hour, 'FM999,999,999,999,990') || ' views an hour worldwide'
            || case basis when 'lifetime' then ' (a lifetime average)' else '' end as speed,
        case kind when 'surge' then md5('surge of ' || s.category) end as mark
    from analytics.videos
    where video_id = case kind when 'surge' then videos[1] else s.video_id end
) shown
where kind is not null
