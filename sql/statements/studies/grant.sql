-- Whoever may read a view of schema `analytics`, or call a function, may do the same in the schema {analytics} of a study.
do $$
declare
    statement text;
begin
    for statement in
        select format('revoke all on function %s from public', oid::regprocedure)
        from pg_proc where pronamespace = '{analytics}'::regnamespace and prosecdef
    loop
        execute statement;
    end loop;
    for statement in
        select format('grant %s on %s to %s', privilege_type, object, coalesce(nullif(grantee, 0)::regrole::text, 'public'))
        from (
            select 'schema {analytics}' as object, nspacl as rights from pg_namespace where nspname = 'analytics'
            union all
            select own.oid::regclass::text, whole.relacl from pg_class own join pg_class whole using (relname)
            where own.relnamespace = '{analytics}'::regnamespace and whole.relnamespace = 'analytics'::regnamespace
            union all
            select 'function ' || own.oid::regprocedure, whole.proacl from pg_proc own join pg_proc whole using (proname, proargtypes)
            where own.pronamespace = '{analytics}'::regnamespace and whole.pronamespace = 'analytics'::regnamespace
        ) objects, aclexplode(rights)
        where privilege_type in ('USAGE', 'SELECT', 'EXECUTE')
    loop
        execute statement;
    end loop;
end
$$;
