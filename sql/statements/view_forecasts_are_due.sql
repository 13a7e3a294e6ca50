-- There is something to learn from and a video to predict, or there are forecasts that may be out of date. And a commit
-- has been made since the facts for those were read.
select
    (
        exists (select from results.growth where age_hours = 168)
        and exists (
            select from facts.uploads where published_at > (select max(at) from results.region_clocks) - interval '168 hours'
        )
        or exists (select from computed.view_forecasts)
    )
    and not exists (select from computed.snapshots join facts.commits using (epoch) where name = 'view_forecasts') as is_due
