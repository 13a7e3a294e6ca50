with newest as (select max(observed_at)::date as day from videos), sightings as (
    select distinct observed_at::date as day, video_id
    from readings
    where video_id = any (array(select video_id from videos where observed_at >= (table newest) - 7))
        and observed_at >= (table newest) - 7
        and {region}
), counts as (
    select category, count(*) filter (where day = (table newest)) as now, count(*) filter (where day < (table newest)) as before
    from sightings join videos using (video_id)
    where category is not null
    group by category
), shares as (
    select category, 100 * now / nullif(sum(now) over (), 0) as now, 100 * before / nullif(sum(before) over (), 0) as before
    from counts
)
select category, {region_name} as region, format(
    '%s has %s%% of the videos that were read on %s, against %s%% in the week before.',
    category, round(now, 1), (table newest), round(before, 1)
) as summary
from shares
where now - before >= {value}
    and {category}
order by now - before desc
