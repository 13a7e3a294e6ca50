create view analytics.view_curves as
select video_id, (
    select string_agg(views::text, ' ' order by observed_at)
    from (
        select observed_at, max(views) as views from facts.observations o
        where o.video_id = v.video_id and views is not null
        group by observed_at order by observed_at desc limit 30
    ) latest
) as curve
from results.videos v;
