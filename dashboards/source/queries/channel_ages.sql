-- The default is 48 hours, or else the youngest age that has usual views, or else `now`.
select age
from (
    select age_hours::text as age, age_hours, count(usual_views) as compared
    from analytics.growth
    where coalesce(channel_id, channel) = {this channel} and coalesce(format, 'unknown') = :format
    group by age_hours
    union all
    select 'now', null, 0
) ages
order by compared > 0 and age_hours = 48 desc nulls last, compared > 0 desc, age_hours is null desc, age_hours
