-- Deletes up to $2 observations that expire by second $1. Its columns start as those of read_observations.sql.
with expired as (
    delete from facts.observations
    where ctid = any (array(select ctid from facts.observations where expires_at <= to_timestamp($1) limit $2))
    returning *
)
select
    fingerprint, e.video_id, observed_at, region, on_chart, views, likes, comments, dislikes, rating, ratings,
    category, channel, channel_id, published_at, length_seconds, size_bytes, related, text_digest,
    t.tags, t.mentioned
from expired e
left join facts.texts t on t.digest = e.text_digest
