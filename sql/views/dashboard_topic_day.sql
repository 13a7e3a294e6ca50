-- The day that was chosen. `latest` is the newest with topics anywhere, or else the newest of all.
create or replace function analytics.dashboard_topic_day(wanted text) returns date language sql stable as $$
    select case when wanted in ('', 'latest')
        then coalesce((select max(day) from analytics.topics), (select max(day) from analytics.topic_days))
        else wanted::date
    end
$$;
