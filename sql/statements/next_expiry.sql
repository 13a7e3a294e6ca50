select extract(epoch from least(
    (select min(expires_at) from facts.observations),
    (select min(expires_at) from facts.chart_positions),
    (select min(expires_at) from facts.declared_languages),
    (select min(expires_at) from facts.alerts)
))::bigint
