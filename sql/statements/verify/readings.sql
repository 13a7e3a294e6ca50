select video_id, region, observed_at, views, likes, dislikes, comments, on_chart::integer, views_per_hour, basis
from analytics.readings
order by video_id
