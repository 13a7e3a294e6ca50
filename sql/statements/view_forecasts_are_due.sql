-- There is something to learn from and a video to predict, or there are forecasts that may be out of date.
select
    exists (select from results.growth where age_hours = 168)
    and exists (
        select from facts.uploads where published_at > (select max(at) from results.region_clocks) - interval '168 hours'
    )
    or exists (select from computed.view_forecasts) as is_due
