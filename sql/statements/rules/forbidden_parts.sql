-- What the temporary view `rule` does that no rule may. Its parse tree is read, since `pg_depend` leaves out what is built in.
--
-- Of Postgres's own functions, the volatile ones may change something, and some others read tables or settings by name.
with tree as (select ev_action::text as text from pg_rewrite where ev_class = 'pg_temp.rule'::regclass),
parts as (
    select distinct part[1] = 'relid' as is_relation, part[2]::oid as oid
    from tree, regexp_matches(text, ' :(relid|funcid|opfuncid|aggfnoid|winfnoid) (\d+)', 'g') part
), schemas as (
    select oid, nspname, nspname = 'analytics' or nspname in (select 'study_' || name from facts.studies) as has_views
    from pg_namespace
)
select format('reads %s.%s', nspname, relname)
from parts join pg_class c using (oid) join schemas on schemas.oid = relnamespace
where is_relation and c.oid <> 'pg_temp.rule'::regclass and not (has_views and relkind = 'v')
union all
select format('calls %s', proname)
from parts join pg_proc using (oid) join schemas on schemas.oid = pronamespace
where not is_relation and not case
    when nspname <> 'pg_catalog' then (has_views or nspname = 'tubeflow') and provolatile <> 'v'
    when proname in ('clock_timestamp', 'pg_size_pretty', 'pg_sleep', 'pg_typeof', 'random') then true
    else provolatile <> 'v' and proname !~ '^(pg|lo|txid)_|_to_xml|^current_setting$'
end
order by 1
