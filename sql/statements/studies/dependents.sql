-- Other people's views that read from the schemas $1, and would be dropped with them.
select distinct theirs.oid::regclass::text
from pg_depend d
join pg_rewrite rule on (d.classid, d.objid) = ('pg_rewrite'::regclass, rule.oid)
join pg_class theirs on theirs.oid = rule.ev_class
where (pg_identify_object(d.refclassid, d.refobjid, 0)).schema = any ($1::text[])
    and theirs.relnamespace::regnamespace::text <> all ($1)
order by 1
