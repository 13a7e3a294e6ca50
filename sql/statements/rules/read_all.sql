select id, name, statement, study, quiet_seconds, time_limit_seconds, most_alerts, is_from_file, state
from facts.rules
order by state = 'slow', round(look_seconds) nulls first, name
