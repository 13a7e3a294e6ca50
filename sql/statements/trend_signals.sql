-- The metric `trend_ratio`: for each top 10, at most the last five new leaders and breakouts of the
-- last ten minutes, and its total speed against the day before.
select kind, region, signals.category, video_id, coalesce(left(v.title, 100), ''), ratio
from (
    select kind, region, category, video_id, max(ratio) as ratio
    from (
        select *, row_number() over (partition by kind, region, category order by id desc) as age
        from facts.trend_events
        where recorded_at > now() - interval '10 minutes' and ratio is not null
    ) recent
    where age <= 5
    group by kind, region, category, video_id
    union all
    select 'surge', region, category, min(video_id) filter (where rank = 1), sum(views_per_hour) / (
        select sum(views_per_hour) from results.trending_daily d
        where (d.day, d.region, d.category) = ((a.at at time zone 'UTC')::date - 1, a.region, a.category)
    )
    from facts.announced a
    where announced_at > now() - interval '10 minutes'
    group by region, category, at
) signals
left join (select video_id, title from analytics.videos) v using (video_id)
where ratio is not null
