create or replace view analytics.view_curves as
select video_id, (
    select string_agg(views::text, ' ' order by observed_at)
    from (
        select observed_at, max(views) as views from facts.observations o
        where o.video_id = v.video_id and views is not null
        group by observed_at order by observed_at desc limit 30
    ) latest
) as curve
from results.videos v;

comment on view analytics.view_curves is 'Each video''s views over time, for drawing a small curve.';
comment on column analytics.view_curves.video_id is 'The video''s id of eleven characters.';
comment on column analytics.view_curves.curve is
    'Its views at up to 30 of its latest readings, the oldest first, between spaces.';
