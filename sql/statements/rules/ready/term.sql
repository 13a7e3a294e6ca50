with newest as (select max(day) as day from topic_days where region = {region_name}), days as (
    select * from term_trend(array[{value}], array[{region_name}], (table newest) - 30)
)
select term, region, format(
    '%s%% of the channels used “%s” on %s, which is %s of them. In the four weeks before, %s%% did.',
    round(100 * share::numeric, 1), term, day, channels, round(100 * usual, 1)
) as summary
from days d, lateral (
    select sum(channels) / sum(of_channels) as usual from days where day between d.day - 28 and d.day - 1 having count(*) >= 7
) before
where day >= (table newest) - 2 and channels >= 3 and share >= 2 * usual
order by share desc
