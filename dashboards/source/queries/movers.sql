-- Those that the panel above shows are left out.
with fastest as (
    select
        video_id, max(views_per_hour) as speed, (array_agg(basis order by views_per_hour desc))[1] as basis,
        count(distinct region) as regions
    from analytics.trending_daily
    where category = 'All' and day = (select max(day) from analytics.trending_daily)
        and video_id not in (select video_id from analytics.outperformers where views >= 100 order by rank limit 10)
    group by video_id
)
select
    {title}, {curve}, round(speed) as "Worldwide views an hour", tubeflow.speed_basis(basis) as "Basis",
    regions as "Regions"
from fastest join analytics.videos v using (video_id)
order by speed desc, video_id
limit 20
