-- The views of the video $1 at its last two times up to the second $2, which give its speed then.
select string_agg(distinct observed_at || ' ' || views, ', ')
from (
    select observed_at, views, dense_rank() over (order by observed_at desc) as recency
    from facts.observations
    where video_id = $1 collate "C" and views is not null and observed_at <= to_timestamp($2::bigint)
) readings
where recency <= 2
