select extract(epoch from least(
    (select min(expires_at) from facts.observations),
    (select min(expires_at) from facts.side_facts),
    (select min(expires_at) from facts.alerts)
))::bigint
