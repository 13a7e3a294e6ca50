select * from analytics.status, analytics.overview,
    (select exists (select from facts.sources where name like 'demo: %') as is_demo) demo,
    (select greatest((select max(computed_at) from computed.forecast), max(computed_at)) as computed_at from computed.hits) c
