-- Of the view $1.
select attname::text as column, format_type(atttypid, null) as type, col_description(attrelid, attnum) as meaning
from pg_attribute
where attrelid = format('analytics.%I', $1::text)::regclass
order by attnum
