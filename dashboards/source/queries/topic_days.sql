-- They are the same for all regions, so that choosing another keeps the day.
select value as __value, text as __text
from (
    select 'latest' as value, 'latest (' || analytics.dashboard_topic_day('latest') || ')' as text
    union all
    select day::text, day::text from analytics.topic_days
    where region = 'All' and (has_enough_history or day = analytics.dashboard_topic_day('latest'))
) days
where text is not null
order by value collate "C" desc
