-- The columns of each table or view in a schema, in order.
select
    c.relname::text, a.attname::text, t.typname::text, coalesce(a.attnum = any (k.conkey), false) as is_key,
    t.oid as type_oid, c.reltype as row_oid, not a.attnotnull as takes_null
from pg_class c
join pg_namespace n on n.oid = c.relnamespace
join pg_attribute a on a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped
join pg_type t on t.oid = a.atttypid
left join pg_constraint k on k.conrelid = c.oid and k.contype = 'p'
where n.nspname = $1 and c.relkind in ('r', 'v', 'm')
order by c.relname, a.attnum
