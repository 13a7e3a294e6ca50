-- What each section may read. A section's columns are those of `Item`: lead, curve, text, the video's id, its title, and tail.
with period as not materialized (
    select $1::text::date as first_day, $2::text::date as last_day, $3::text as region, $2::text::date - $1::text::date + 1 as days
), countries as (
    select key collate "C" as code, value as country from json_each_text($4::text::json)
), read_now as (
    select v.* from period p, period_videos(first_day, last_day, p.region) v
), read_before as (
    select v.* from period p, period_videos(first_day - p.days, first_day - 1, p.region) v
)
