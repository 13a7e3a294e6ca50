-- The current views of the channel's 20 uploads of the same format before this one. Only those count that were
-- read at four fifths of this one's age or later: a chart drops most videos long before they stop growing.
--
-- It is a function for the sake of `enable_sort`. The planner takes every channel for a small one, and may choose to sort
-- all earlier uploads for each upload, instead of reading 20 from the index. Every reader of the view must be allowed to
-- run it, and none can call it by name without the right to use schema `facts`.
create or replace function facts.previous_views(upload text) returns table (views bigint)
language sql stable security definer rows 20 set search_path = pg_catalog, pg_temp set enable_sort = off as $$
    select previous.views
    from facts.uploads u
    cross join lateral (
        select views, age_when_read, has_begun from facts.uploads p
        where p.channel_key = u.channel_key and p.format is not distinct from u.format
            and (p.published_at, p.video_id) < (u.published_at, u.video_id)
        order by published_at desc, video_id desc
        limit 20
    ) previous
    where u.video_id = upload and u.has_begun and previous.has_begun
        and previous.age_when_read >= least(u.age_when_read, 0.8 * u.age_when_read)
$$;
