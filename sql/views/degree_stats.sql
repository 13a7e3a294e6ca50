create or replace view analytics.degree_stats as
select direction, avg, min, max, stddev from analytics.degree_summary where scope = 'all' order by direction;

comment on view analytics.degree_stats is
    'The spread of the number of links, over all nodes. In a crawl most were never read, so see degree_summary.';
comment on column analytics.degree_stats.direction is 'Which links count: in, out or total.';
comment on column analytics.degree_stats.avg is 'The mean.';
comment on column analytics.degree_stats.min is 'The least value.';
comment on column analytics.degree_stats.max is 'The greatest value.';
comment on column analytics.degree_stats.stddev is 'The standard deviation.';
