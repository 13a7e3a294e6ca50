-- Ends the server process of a broken connection, and tells whether it was still there.
select count(pg_terminate_backend(pid)) > 0 from pg_stat_activity where pid = $1 and backend_start::text = $2
