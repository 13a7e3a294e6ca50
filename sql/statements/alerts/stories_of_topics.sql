-- The topics of the last days of the regions $3 that score well enough for the sensitivity $1, the best first.
-- A chart shows a video a day or two after its publication, so a day's topics still grow for that long.
select
    at, day, 'rising_topic' as kind, topic as subject,
    format(
        '%s: %s channels%s took this up on %s, where %s. The leading video is “%s”.',
        topic, channels, ' in ' || nullif(region, 'All'), day,
        case when expected < 0.5 then 'hardly any usually do' else 'about ' || round(expected) || ' would be usual' end,
        left(title, 100)
    ) as summary,
    region, 'All' as category, video_id, format('?page=rising&var-region=%s&var-day=%s', region, day) as page,
    md5(term) as main_mark,
    array(select md5(unnest(string_to_array(topic, ', ') || regexp_split_to_array(topic, ',? ') || term))) as marks,
    array(
        select video_id from results.topic_videos m where (m.day, m.region, m.term) = (t.day, t.region, t.term)
    ) as videos,
    score as size, row_number() over (order by score desc, day, region <> 'All', region, rank) as place
from analytics.topics t
cross join lateral (
    select max(at) as at
    from results.region_clocks c
    where t.region in (c.region, 'All') and (at at time zone 'UTC')::date between day and day + 3
) clock
where at is not null and score * $1 >= 15 and ($3::text[] is null or region = any ($3))
    and day = any (array(select (at at time zone 'UTC')::date - generate_series(0, 3) from results.region_clocks))
