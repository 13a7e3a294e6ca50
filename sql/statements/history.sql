-- What the forecast learns from: the observations of the last $1 days of data, or of all if that is NULL.
select
    video_id, extract(epoch from observed_at)::bigint::text, category,
    extract(epoch from published_at)::bigint::text, region, views::text, likes::text, comments::text, views_rounded_to::text
from facts.observations
where $1::integer is null or observed_at >= (select max(at) from results.region_clocks) - make_interval(days => $1)
order by video_id
