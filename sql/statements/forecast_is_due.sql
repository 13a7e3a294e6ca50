-- A forecast is due for a new day or region, and each hour while the newest day is still going on.
with newest as (select max(day) as day from results.trending_daily)
select
    (select count(distinct d.day) > 5 from results.trending_daily d where d.day > newest.day - 30)
    and exists (
        select region from results.trending_daily d where d.day = newest.day
        except
        select region from computed.forecast f
        where f.day = newest.day and (computed_at > now() - interval '1 hour' or computed_at >= f.day + 1)
    ) as is_due
from newest
