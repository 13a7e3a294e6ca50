-- The current views of the channel's 20 uploads of the same format before this one.
--
-- It is a function for the sake of `enable_sort`. The planner takes every channel for a small one, and may choose to sort
-- all earlier uploads for each upload, instead of reading 20 from the index. Every reader of the view must be allowed to
-- run it, and none can call it by name without the right to use schema `facts`.
create function facts.previous_views(upload text) returns table (views bigint)
language sql stable security definer rows 20 set search_path = pg_catalog, pg_temp set enable_sort = off as $$
    select previous.views
    from facts.uploads u
    cross join lateral (
        select views from facts.uploads p
        where p.channel_key = u.channel_key and p.format is not distinct from u.format
            and (p.published_at, p.video_id) < (u.published_at, u.video_id)
        order by published_at desc, video_id desc
        limit 20
    ) previous
    where u.video_id = upload
$$;

-- Each upload beside its channel's previous ones: at the greatest age that has usual views, or else by current views.
create or replace view analytics.upload_performance as
select
    video_id, c.views / nullif(c.usual_views, 0) as ratio, c.basis, c.age_hours, coalesce(c.views, u.views) as views,
    c.usual_views, c.usual_low, c.usual_high, u.format, u.published_at, v.title, u.channel, v.channel_id, v.category,
    u.channel_key
from facts.uploads u
left join lateral (
    (
        select 'equal age' as basis, age_hours, views, usual_views, usual_low, usual_high
        from results.growth g
        where g.video_id = u.video_id and usual_views is not null
        order by age_hours desc
        limit 1
    )
    union all
    select 'current views (rougher)', null, u.views, usual[1], usual[2], usual[3]
    from (
        select percentile_cont(array[0.5, 0.1, 0.9]) within group (order by views) as usual
        from facts.previous_views(u.video_id)
        having count(*) >= 5
    ) current_views
    where not exists (select from results.growth g where g.video_id = u.video_id and usual_views is not null)
) c on true
left join analytics.videos v using (video_id);
