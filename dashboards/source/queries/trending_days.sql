-- They are the same for all regions, so that choosing another keeps the day. Asking for each day saves reading all lists.
select value as __value, text as __text
from (
    select 'latest' as value, 'latest (' || analytics.dashboard_trending_day('latest', :region) || ')' as text
    union all
    select day::text, day::text
    from (select min(day) as first, max(day) as last from analytics.trending_daily) span,
        generate_series(0, last - first) later,
        lateral (select day from analytics.trending_daily where day = first + later limit 1) found
) days
where text is not null
order by value collate "C" desc
