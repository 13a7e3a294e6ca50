create or replace view analytics.degree_stats as
select
    direction,
    sum(videos * degree)::float8 / sum(videos)::float8 as avg,
    min(degree), max(degree),
    facts.deviation(sum(videos), sum(videos * degree), sum(videos::numeric * degree * degree)) as stddev
from results.degree_distribution
group by direction
order by direction;

comment on view analytics.degree_stats is 'The spread of the number of links that a video has.';
comment on column analytics.degree_stats.direction is 'Which links count: in, out or total.';
comment on column analytics.degree_stats.avg is 'The mean.';
comment on column analytics.degree_stats.min is 'The least value.';
comment on column analytics.degree_stats.max is 'The greatest value.';
comment on column analytics.degree_stats.stddev is 'The standard deviation.';
