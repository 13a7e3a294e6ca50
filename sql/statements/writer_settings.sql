-- The server lets go of a writer that has vanished, within a second or at worst a minute. It never
-- cancels one that is at work, which would only make the same transaction again.
-- Long texts are packed with lz4 where the server has it, which is several times as fast as the default.
select set_config(name, value, false)
from (
    values
        ('client_connection_check_interval', '500'),
        ('tcp_keepalives_idle', '30'), ('tcp_keepalives_interval', '10'), ('tcp_keepalives_count', '3'),
        ('statement_timeout', '0'), ('transaction_timeout', '0'), ('idle_in_transaction_session_timeout', '0')
    union all
    select name, 'lz4' from pg_settings where name = 'default_toast_compression' and 'lz4' = any (enumvals)
) wanted (name, value)
where current_setting(name, true) is not null
