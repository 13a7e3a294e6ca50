-- Up to $2 observations that expire by second $1, with the columns of read_observations.sql.
select
    fingerprint, video_id, observed_at, region, on_chart, views, likes, comments, dislikes, rating, ratings,
    category, channel, channel_id, published_at, length_seconds, size_bytes, related, text_digest, source_id
from facts.observations
where expires_at <= to_timestamp($1)
limit $2
