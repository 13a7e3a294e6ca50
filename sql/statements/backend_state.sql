-- Whether a connection's server process is at work, and whether it waits for a lock.
select state = 'active' and wait_event is distinct from 'ClientRead', wait_event_type is not distinct from 'Lock'
from pg_stat_activity
where pid = $1 and backend_start::text = $2
