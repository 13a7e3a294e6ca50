-- The condition of a search on `analytics.videos`. Of the phrases it checks only that the longest, $2, was ever in a text.
(
    $2::text is null or video_id in (
        select video_id from facts.texts where strpos(title_search, $2) > 0 or strpos(tag_search, $2) > 0
    )
)
and ($3::text is null or lower(category) = lower($3))
and ($4::text is null or channel_id = $4 or lower(channel) = lower($4))
and ($5::bigint is null or length_seconds >= $5) and ($6::bigint is null or length_seconds <= $6)
and ($7::bigint is null or views >= $7) and ($8::bigint is null or views <= $8)
and ($9::bigint is null or size_bytes >= $9) and ($10::bigint is null or size_bytes <= $10)
and ($11::float8 is null or rating >= $11) and ($12::float8 is null or rating <= $12)
and ($13::bigint is null or published_at >= to_timestamp($13))
and ($14::bigint is null or published_at <= to_timestamp($14))
