-- What the forecast of views learns from: the first week's readings of the videos that were published in the last $1
-- days of data, or in all if that is empty. The views at 7 days became known with the first reading from that age on.
--
-- A reading that is dated only by its day may be a day older than it seems, so it does not count in the first 24 hours.
-- That is one at midnight, unless its source has read the video again less than a day before or after.
select
    v.video_id, coalesce(v.channel_id, v.channel) as channel_key, v.format,
    extract(epoch from start)::bigint as published, g.views as week_views,
    extract(epoch from known.at)::bigint as known, extract(epoch from r.observed_at)::bigint as observed, r.views, r.likes,
    (select extract(epoch from max(at))::bigint from results.region_clocks) as newest
from results.videos v
cross join lateral (select coalesce(v.starts_at, v.published_at) as start) began
left join results.growth g on g.video_id = v.video_id and g.age_hours = 168
cross join lateral (
    select min(observed_at) as at from facts.sound_readings o
    where o.video_id = v.video_id and observed_at >= start + interval '168 hours'
) known
cross join lateral (
    select distinct on (observed_at) observed_at, views, likes from facts.sound_readings o
    where o.video_id = v.video_id and observed_at between start and start + interval '168 hours'
        and (
            observed_at >= start + interval '24 hours' or observed_at <> date_trunc('day', observed_at, 'UTC') or exists (
                select from facts.observations near
                where (near.video_id, near.source_id) = (o.video_id, o.source_id) and near.views is not null
                    and abs(date_part('epoch', near.observed_at - o.observed_at)) between 1 and 86399
                offset 0
            )
        )
    order by observed_at, views desc, likes desc nulls last
) r
where (v.starts_at is null or v.starts_at < v.read_at) and v.published_at >= coalesce(
    (select max(at) from results.region_clocks) - nullif($1::text, '')::integer * interval '24 hours', '-infinity'
)
order by start, v.video_id, r.observed_at
