select * from analytics.status, analytics.overview,
    (select exists (select from facts.sources where name like 'demo: %') as is_demo) demo,
    (
        select greatest(
            (select max(computed_at) from computed.forecast), (select max(computed_at) from computed.view_forecasts),
            (select max(computed_at) from computed.hits)
        ) as computed_at
    ) c,
    (select string_agg(study, ' ') as studies from analytics.studies where is_ready) s
