-- For a reader's transaction. The server stops a query whose client has gone, which Postgres 13 cannot.
set local jit = off;
set local timezone = 'UTC';
select set_config(name, '200', true)
from (values ('client_connection_check_interval')) wanted (name)
where current_setting(name, true) is not null
