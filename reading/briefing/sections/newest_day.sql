-- Counted from 1970. A channel's counts are readings too.
select (coalesce((select last_observed_at from overview), (select max(observed_at) from channel_history)) at time zone 'UTC')::date
    - date '1970-01-01'
