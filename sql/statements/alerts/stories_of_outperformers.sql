-- The uploads of the last week that are clearly ahead of their channel's usual views, for the sensitivity $1. Only the
-- channels of the videos $4 are judged.
--
-- A chart shows only a channel's hits, which tell nothing of what is usual. So the channel must also have an upload
-- that was on no chart. A few views more are no news, however few there were before.
with clock as (select max(at) as at from results.region_clocks), candidates as materialized (
    select unnest(array_agg(video_id)) as video_id
    from facts.uploads u
    where published_at >= (table clock) - interval '168 hours'
        and ($4::text[] is null or channel_key = any (array(select channel_key from facts.uploads where video_id = any ($4))))
    -- Once for each channel, since the planner may choose to read all of its uploads for this.
    group by channel_key
    having exists (select from facts.uploads other where other.channel_key = u.channel_key and first_charted_at is null offset 0)
)
select
    at, (at at time zone 'UTC')::date as day, 'outperformer' as kind, name as subject,
    format(
        '“%s” by %s has %s views%s, %s times %s.',
        name, coalesce(channel, channel_key), to_char(views, 'FM999,999,999,999,990'),
        ' after ' || case when age_hours > 48 then age_hours / 24 || ' days' when age_hours > 1 then age_hours || ' hours'
            when age_hours = 1 then 'an hour' end,
        to_char(ratio, 'FM999,999,999,990.0'),
        case when age_hours is null then 'what its previous uploads have now, which is the rougher measure'
            else 'what is usual for the channel at that age' end
    ) as summary,
    'All' as region, category, video_id, '?page=video&var-video=' || video_id as page,
    null::text as main_mark, '{}'::text[] as marks, array[video_id] as videos, 0::float8 as size,
    row_number() over (order by ratio desc, video_id) as place
from analytics.upload_performance
cross join clock
cross join lateral (select coalesce(left(title, 100), video_id) as name) shown
where video_id = any (array(table candidates))
    and (ratio - 1) * $1 >= 2 and views > usual_high and (views - usual_views) * $1 >= 300
