-- A gain runs from the oldest reading of its window to the newest. Some sources give subscribers alone, so their readings
-- count only if the window has no two with views. Likewise, one with a glitch counts only if there are no two without.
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
    from (values (true, true), (true, false), (false, true), (false, false)) choices (needs_views, must_be_sound)
    cross join lateral (
        select * from facts.channel_counts h
        where h.channel_key = c.channel_key and observed_at >= start
            and (views is not null or not needs_views) and not (has_glitch and must_be_sound)
        order by observed_at limit 1
    ) first
    cross join lateral (
        select * from facts.channel_counts h
        where h.channel_key = c.channel_key and observed_at > first.observed_at
            and (views is not null or not needs_views) and not (has_glitch and must_be_sound)
        order by observed_at desc limit 1
    ) last
    order by needs_views desc, must_be_sound desc
    limit 1
) gain;
