select video_id, title, category
from analytics.videos
where category <> 'Unknown' and video_id in (select video_id from results.videos where title_length is not null)
