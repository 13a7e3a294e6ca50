create or replace view analytics.statistics as
select
    measure, videos as count, x::float8 / videos as mean, facts.deviation(videos, x, xx) as stddev,
    min, q1, median, q3, max
from results.quartiles
join results.moments on (measure_x, measure_y) = (measure, measure)
order by measure;

comment on view analytics.statistics is 'The spread of each measure of videos.';
comment on column analytics.statistics.measure is 'What is measured.';
comment on column analytics.statistics.count is 'The number of videos that have the measure.';
comment on column analytics.statistics.mean is 'The mean.';
comment on column analytics.statistics.stddev is 'The standard deviation.';
comment on column analytics.statistics.min is 'The least value.';
comment on column analytics.statistics.q1 is 'A quarter of the values lie below this.';
comment on column analytics.statistics.median is 'The middle value.';
comment on column analytics.statistics.q3 is 'Three quarters of the values lie below this.';
comment on column analytics.statistics.max is 'The greatest value.';
