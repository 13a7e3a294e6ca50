select extract(epoch from min(expires_at))::bigint from facts.observations
