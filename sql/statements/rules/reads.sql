-- The tables that this transaction has read. If any is computed in the background: a query whose answer changes with it.
select
    coalesce(array_agg(relation::bigint), '{}'),
    'select concat(' || string_agg(distinct format('(select string_agg(xmin::text, '' '' order by name) from %I.snapshots)', nspname), ', ')
        filter (where nspname ~ '^(tubeflow_.*_)?computed$') || ')'
from pg_locks
join pg_class c on c.oid = relation and relkind = 'r'
join pg_namespace n on n.oid = relnamespace
where pid = pg_backend_pid()
