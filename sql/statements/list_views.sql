select relname::text as view, obj_description(oid, 'pg_class') as meaning
from pg_class
where relnamespace = 'analytics'::regnamespace and relkind = 'v'
order by relname
