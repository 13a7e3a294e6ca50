-- What the forecast of views learns from: the first week's readings of the videos that were published in the last $1
-- days of data, or in all if that is empty. The views at 7 days became known with the first reading from that age on.
select
    v.video_id, coalesce(v.channel_id, v.channel) as channel_key, v.format,
    extract(epoch from v.published_at)::bigint as published, g.views as week_views,
    extract(epoch from known.at)::bigint as known, extract(epoch from r.observed_at)::bigint as observed, r.views, r.likes,
    (select extract(epoch from max(at))::bigint from results.region_clocks) as newest
from results.videos v
left join results.growth g on g.video_id = v.video_id and g.age_hours = 168
cross join lateral (
    select min(observed_at) as at from facts.observations o
    where o.video_id = v.video_id and views is not null and observed_at >= v.published_at + interval '168 hours'
) known
cross join lateral (
    select distinct on (observed_at) observed_at, views, likes from facts.observations o
    where o.video_id = v.video_id and views is not null
        and observed_at between v.published_at and v.published_at + interval '168 hours'
    order by observed_at, views desc, likes desc nulls last
) r
where v.published_at >= coalesce(
    (select max(at) from results.region_clocks) - nullif($1::text, '')::integer * interval '24 hours', '-infinity'
)
order by v.published_at, v.video_id, r.observed_at
