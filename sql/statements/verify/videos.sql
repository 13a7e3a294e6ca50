select video_id, title, array_to_string(tags, ', '), observed_at, region, curve
from analytics.videos
left join analytics.view_curves using (video_id)
order by video_id
