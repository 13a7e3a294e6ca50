-- The alerts that may rest on the sources $1. What is usual for a list or a term reaches back about a month, and for a
-- channel without limit. An alert about a video that only those sources have goes with that video.
with span as (
    select min(observed_at) as first, max(observed_at) as last
    from facts.observations
    where source_id in (select unnest($1::bigint[]))
), staying as (
    select video_id from facts.observations
    where video_id in (select video_id from facts.alerts) and not exists (select from unnest($1::bigint[]) id where id = source_id)
)
select id, extract(epoch from at)::bigint, kind, subject, region, category, video_id, page, main_mark, videos, sensitivity
from facts.alerts, span
where at >= first and (at <= last + interval '32 days' or kind = 'outperformer') and kind <> 'rule'
    and video_id in (table staying)
order by at, id
