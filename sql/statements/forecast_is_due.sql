-- A commit has been made since the facts for the forecast were read. While the newest day is still going on, a forecast
-- that has all of that day's regions is good for an hour.
with newest as (select max(day) as day from results.trending_daily)
select
    (select count(distinct d.day) > 5 from results.trending_daily d where d.day > newest.day - 30)
    and not exists (select from computed.snapshots join facts.commits using (epoch) where name = 'forecast')
    and exists (
        select region from results.trending_daily d where d.day = newest.day
        except
        select region from computed.forecast f
        where f.day = newest.day and f.day >= current_date and computed_at > now() - interval '1 hour'
    ) as is_due
from newest
