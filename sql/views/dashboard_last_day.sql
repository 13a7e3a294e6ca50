-- The day that was chosen. `latest` is that of the newest reading.
create or replace function analytics.dashboard_last_day(wanted text) returns date language sql stable as $$
    select case when wanted in ('', 'latest') then (select last_observed_at at time zone 'UTC' from analytics.overview)::date
        else wanted::date
    end
$$;
