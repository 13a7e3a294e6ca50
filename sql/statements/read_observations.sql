-- Share $2 of $1.
select
    fingerprint, video_id, observed_at, region, on_chart, views, likes, comments, dislikes, rating, ratings,
    category, channel, channel_id, published_at, length_seconds, size_bytes, related, text_digest, source_id
from facts.observations
where $1 = 1 or abs(hashtext(video_id)::bigint) % $1 = $2
