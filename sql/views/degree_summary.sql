create or replace view analytics.degree_summary as
select
    scope, direction, sum(videos)::bigint as nodes,
    sum(videos * degree)::float8 / sum(videos)::float8 as avg,
    min(degree), max(degree),
    facts.deviation(sum(videos), sum(videos * degree), sum(videos::numeric * degree * degree)) as stddev
from analytics.degree_shares
group by scope, direction
order by scope desc, direction;

comment on view analytics.degree_summary is
    'The spread of the number of links that a video has, among the listed ones and among all.';
comment on column analytics.degree_summary.scope is
    'all nodes, or the listed ones, which have links out. In a crawl, those are the videos that it has read.';
comment on column analytics.degree_summary.direction is
    'Which links count: in, out or total. They count whether or not their other end is listed.';
comment on column analytics.degree_summary.nodes is 'The number of videos in the scope.';
comment on column analytics.degree_summary.avg is 'The mean.';
comment on column analytics.degree_summary.min is 'The least value.';
comment on column analytics.degree_summary.max is 'The greatest value.';
comment on column analytics.degree_summary.stddev is 'The standard deviation.';
