-- Anyone may call a new function. One that reads with its owner's rights is kept for the roles that `tubeflow grant`
-- has made, which are those that may call `links_to`. The older functions keep the grants that they have.
do $$
declare
    new regprocedure;
    reader text;
begin
    for new in
        select oid from pg_proc
        where pronamespace = 'analytics'::regnamespace and prosecdef and oid not in (table older_functions)
    loop
        execute format('revoke all on function %s from public', new);
        for reader in
            select grantee::regrole from pg_proc, aclexplode(proacl) where oid = 'analytics.links_to'::regproc and grantee <> 0
        loop
            execute format('grant execute on function %s to %s', new, reader);
        end loop;
    end loop;
end
$$;
