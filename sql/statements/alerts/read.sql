-- The alerts whose news lasted until the day $1 or later. Days count from 1970.
select id, (at at time zone 'UTC')::date - date '1970-01-01', kind, marks, videos, last_day - date '1970-01-01', size
from facts.alerts
where last_day >= date '1970-01-01' + $1::integer and kind <> 'rule'
order by id
