select
    v.published_at as "Published", {title}, v.format as "Format", v.views as "Views", ratio as "Times the usual",
    tubeflow.compared(age_hours, basis) as "Compared", f.views as "Expected at 7 days"
from analytics.videos v
left join (select * from analytics.upload_performance where channel_key = {this channel}) p using (video_id)
left join (select video_id, views from analytics.view_forecasts) f using (video_id)
where coalesce(v.channel_id, v.channel) = {this channel} and (v.published_at is null or $__timeFilter(v.published_at))
order by 1 desc nulls last, video_id
limit 100
