-- The tables that this transaction has written, and that of the commit to come. NULL if a study has come or gone, which
-- changes what the names in a rule stand for.
select case when bool_or(relation = 'facts.studies'::regclass) is not true
    then array_agg(relation::bigint) || 'facts.commits'::regclass::bigint
end
from pg_locks
where pid = pg_backend_pid() and locktype = 'relation' and mode not in ('AccessShareLock', 'RowShareLock')
