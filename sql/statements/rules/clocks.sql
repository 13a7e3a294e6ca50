-- The commit that a look sees, and its time by the data and by the clock.
select
    epoch, is_in_backlog,
    extract(epoch from coalesce(
        (select max(at) from results.region_clocks), (select max(observed_at) from results.channel_history), now()
    ))::float8,
    extract(epoch from now())::float8
from facts.commits, facts.progress
