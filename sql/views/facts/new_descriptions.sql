-- Each moment at which a video's texts or its category are not those of the moment before. Comparing digests spares
-- reading the texts that a video repeats from day to day.
create or replace view facts.new_descriptions as
select video_id, observed_at, digests, category, is_polled
from (
    select *, lag(digests) over earlier as old_digests, lag(category) over earlier as old_category
    from (
        select
            video_id, observed_at, array_agg(distinct text_digest) as digests, max(category collate "C") as category,
            bool_or(expires_at is not null) as is_polled
        from facts.observations
        where text_digest is not null or category is not null
        group by video_id, observed_at
    ) moments
    window earlier as (partition by video_id order by observed_at)
) compared
where digests is distinct from old_digests or category is distinct from old_category;
