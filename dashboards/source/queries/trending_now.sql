select
    t.rank as "Rank", yesterday.rank - t.rank as "Move", {title}, {curve},
    round(t.views_per_hour) as "Worldwide views an hour", tubeflow.speed_basis(t.basis) as "Basis"
from analytics.trending t
join analytics.videos v using (video_id)
left join (
    select video_id, rank from analytics.trending_daily
    where (day, region, category) = ((select analytics.dashboard_trending_day('latest', :region) - 1), :region, :category)
) yesterday using (video_id)
where (t.region, t.category) = (:region, :category)
order by t.rank
