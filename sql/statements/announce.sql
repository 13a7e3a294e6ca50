-- Logs how each top 10 of the changed regions differs from the one last announced. A region's first lists are taken
-- without events.
with now_top as (
    select
        *, lead(views_per_hour) over (partition by region, category order by rank) as next_speed
    from results.trending
    where rank <= 10 and {is_changed}
), old as (
    select * from facts.announced where {is_changed}
), medians as (
    select region, category, percentile_cont(0.5) within group (order by views_per_hour) as median
    from now_top
    group by region, category
)
insert into facts.trend_events (at, region, category, kind, video_id, rank, previous_rank, ratio)
select coalesce(clock.at, old.at), region, category, kind, video_id, new.rank, old.rank, ratio
from now_top new
full join old using (region, category, video_id)
left join medians using (region, category)
left join results.region_clocks clock using (region)
cross join lateral (
    values
        (1, 'left', new.rank is null, null),
        (2, 'entered', old.rank is null, null),
        (3, 'breakout', old.rank is null and new.views_per_hour >= 3 * median, new.views_per_hour / median),
        (4, 'new_leader', new.rank = 1 and old.rank is distinct from 1, new.views_per_hour / next_speed)
) events (step, kind, happened, ratio)
where happened and region in (select region from old)
order by region, category collate "C", step, new.rank, old.rank;

delete from facts.announced where {is_changed};

insert into facts.announced
select region, category, video_id, rank, views_per_hour, at
from results.trending join results.region_clocks using (region)
where rank <= 10 and {is_changed};
