-- A gain runs from the oldest reading of its window to the newest. Some sources give subscribers alone, so their readings
-- count only if the window has no two with views.
create or replace view facts.channel_gains as
select c.channel_key, window_days, gain.*
from results.channels c
cross join (values (7), (30)) windows (window_days)
cross join lateral (
    select max(observed_at) - window_days * interval '24 hours' as start
    from results.channel_history h where h.channel_key = c.channel_key
) w
cross join lateral (
    select
        last.subscribers - first.subscribers as subscribers, last.views - first.views as views,
        last.videos - first.videos as videos, date_part('epoch', last.observed_at - first.observed_at) / 86400 as days
    from (values (true), (false)) choices (needs_views)
    cross join lateral (
        select * from results.channel_history h
        where h.channel_key = c.channel_key and observed_at >= start and (views is not null or not needs_views)
        order by observed_at limit 1
    ) first
    cross join lateral (
        select * from results.channel_history h
        where h.channel_key = c.channel_key and observed_at > first.observed_at and (views is not null or not needs_views)
        order by observed_at desc limit 1
    ) last
    order by needs_views desc
    limit 1
) gain;
