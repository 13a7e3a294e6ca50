copy (
    select
        fingerprint, video_id, observed_at, region, on_chart, views, likes, comments, dislikes, rating, ratings,
        category, channel, channel_id, published_at, length_seconds, size_bytes, related, text_digest, source_id
    from facts.observations
    {clauses}
) to stdout (format binary)
