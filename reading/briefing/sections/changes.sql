-- What makes the two periods unlike each other comes first.
with sides as materialized (
    select true as is_now, * from read_now union all select false, * from read_before
), totals as (
    select
        count(*) filter (where is_now) as now, count(*) filter (where not is_now) as before,
        count(distinct channel_key) filter (where is_now) as channels, (select count(*) from (
            select from sides where channel_key is not null group by channel_key having bool_and(is_now)
        ) new) as new_channels
    from sides
), coverage as (
    select count(distinct day) filter (where is_now) as now, count(distinct day) filter (where not is_now) as before
    from sides, unnest(days) day
), shares as (
    select
        category, 100.0 * count(*) filter (where is_now) / nullif(now, 0) as now, 100.0 * count(*) filter (where not is_now) / nullif(before, 0) as before,
        count(*) as videos
    from sides, totals
    where category <> 'Unknown'
    group by category, totals.now, totals.before
)
select lead, null, text, null, null, null
from (
    select 1 as place, 'Caution:' as lead, format('YouTube changed its counting on %s. %s', to_char(day, 'FMDD FMMonth'), meaning) as text
    from counting_changes, period where day between first_day - days + 1 and last_day
    union all
    select 2, 'Caution:', format('the period before has data of %s, and this one of %s.', tubeflow.counted(before, 'day'), now)
    from coverage where now <> before
    union all
    select 3, 'Caution:', format(
        'only %s has charts of %s.', case when is_now then 'this period' else 'the period before' end, string_agg(country, ', ' order by country)
    )
    from (select code collate "C", bool_or(is_now) as is_now from sides, unnest(regions) code group by 1 having count(distinct is_now) = 1) lone
    join countries using (code), period
    where region = 'All'
    group by is_now
    union all
    select 4, null, format(
        '%s were seen, after %s. Of their %s, %s had none in the period before.',
        tubeflow.counted(now, 'video'), tubeflow.rounded(before), tubeflow.counted(channels, 'channel'), tubeflow.rounded(new_channels)
    )
    from totals where channels > 0
    union all
    (
        select 5, category, format(
            '%s from %s%% of the videos to %s%%.', case when now > before then 'rose' else 'fell' end, round(before, 1), round(now, 1)
        )
        from shares where abs(now - before) >= 1 and videos >= 20 order by abs(now - before) desc, category limit 3
    )
) changes
where (select now > 0 and before > 0 from totals)
order by place
