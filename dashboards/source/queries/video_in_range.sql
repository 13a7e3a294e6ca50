select
    time, round(max(ages.views)) as "Views", round(max(usual_views)) as "Usual", round(max(usual_low)) as "Usual low",
    round(max(usual_high)) as "Usual high", max(forecast) as "Forecast"
from (
    select video_id, age_hours, views, usual_views, usual_low, usual_high, null::bigint as forecast from analytics.growth
    union all
    select video_id, 168, null, null, null, null, views from analytics.view_forecasts
) ages
join analytics.videos using (video_id)
cross join lateral (select coalesce(starts_at, published_at) + age_hours * interval '1 hour' as time) reached
where video_id = {this video} and $__timeFilter(time)
group by time
order by time
