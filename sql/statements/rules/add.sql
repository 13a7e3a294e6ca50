insert into facts.rules (name, statement, study, quiet_seconds, time_limit_seconds, most_alerts, is_from_file, keys)
values ($1, $2, $3, $4, $5, $6, $7, $8)
returning id
