select case
    when channels is null then format('No video that was published on %s was seen in %s.', day, :region)
    when not has_enough_history
        then format('Too little history: topics need uploads on 7 of the 28 days before %s, and it has %s.', day, history_days)
    else format('%s channels published on %s, and are compared with %s earlier days.', channels, day, history_days)
        || case when day + 2 > (select last_observed_at at time zone 'UTC' from analytics.overview)
            then ' The day is recent, so more of its videos may come.' else '' end
        || coalesce((
            select format(' The topic “%s” is now called “%s”.', :topic, topic)
            from analytics.dashboard_topic(:region, day, :topic) topic where :topic not in ('', topic)
        ), '')
end as "About"
from analytics.dashboard_topic_day(:day) day
left join (select * from analytics.topic_days where region = :region) d using (day)
where day is not null
