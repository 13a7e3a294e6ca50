-- The day that was chosen. `latest` is the region's newest.
create or replace function analytics.dashboard_trending_day(wanted text, of_region text) returns date language sql stable as $$
    select case when wanted in ('', 'latest')
        then (select max(day) from analytics.trending_daily where region = of_region collate "C")
        else wanted::date
    end
$$;
