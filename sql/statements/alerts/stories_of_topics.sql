-- The stories with a topic of the last days of the regions $3 that scores well enough for the sensitivity $1, the best first.
-- A chart shows a video a day or two after its publication, so a day's topics still grow for that long.
with best as materialized (
    select distinct on (story_id) story_id, at, t.*
    from results.topics t
    join results.story_topics using (day, region, term)
    cross join lateral (
        select max(at) as at
        from results.region_clocks c
        where t.region in (c.region, 'All') and (at at time zone 'UTC')::date between day and day + 3
    ) clock
    where at is not null and score * $1 >= 15 and ($3::text[] is null or region = any ($3))
        and day = any (array(select (at at time zone 'UTC')::date - generate_series(0, 3) from results.region_clocks))
    order by story_id, score desc, day, region <> 'All', region, rank
)
select
    at, day, 'rising_topic' as kind, label as subject,
    format(
        '%s: %s channels%s took this up on %s, where %s. The leading video is “%s”.',
        label, channels, ' in ' || nullif(region, 'All'), day,
        case when expected < 0.5 then 'hardly any usually do' else 'about ' || round(expected) || ' would be usual' end,
        left(title, 100)
    ) as summary,
    region, 'All' as category, video_id, '?page=stories&var-story=' || story_id as page,
    null::text as main_mark, '{}'::text[] as marks, members as videos,
    score as size, row_number() over (order by score desc, day, region <> 'All', region, rank) as place
from best
cross join lateral (select array(select video_id::text collate "default" from results.story_videos m where m.story_id = best.story_id) as members offset 0) story
-- Its label and its leading video take milliseconds, and a story that has been told needs neither.
cross join lateral (
    select
        case when is_told then topic else facts.story_label(story_id) end as label,
        case when is_told then members[1] else facts.story_leader(story_id) end as video_id
    from (
        select exists (select from facts.alerts where last_day >= best.day - 30 and kind = 'rising_topic' and videos && members) as is_told
        offset 0
    ) log
    offset 0
) named
cross join lateral (select title from facts.current_title(video_id)) leader
