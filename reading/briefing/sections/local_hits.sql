-- Of all regions, each has its best one.
select
    upper(left(country, 1)) || substr(country, 2), null,
    format('had this at number %s for %s:', best, tubeflow.counted(days, 'day')), video_id, left(coalesce(title, video_id), 110), ' (' || channel || ')'
from (
    select
        h.region, video_id, p.region = 'All' as is_one_of_many, min(chart_rank) as best, count(*) filter (where chart_rank = lowest) as days,
        row_number() over (partition by h.region order by sum(1.0 / chart_rank) desc, video_id) as place, sum(1.0 / chart_rank) as weight
    from (
        select region, video_id, chart_rank, min(chart_rank) over (partition by region, video_id) as lowest
        from local_hits where category = 'All' and day between (select first_day from period) and (select last_day from period)
    ) h, period p
    where p.region in ('All', h.region)
    group by h.region, video_id, p.region
) hits
join countries on code = hits.region
join videos using (video_id)
where place = 1 or not is_one_of_many
order by weight desc, code, video_id
limit 6
