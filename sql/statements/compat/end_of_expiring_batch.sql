select extract(epoch from expires_at)::bigint from facts.observations
where expires_at between to_timestamp($1::bigint) and to_timestamp($2::bigint)
order by expires_at offset $3 limit 1
