create or replace view analytics.degree_shares as
select *, videos / sum(videos) over (partition by scope, direction)::float8 as share
from (
    select 'listed' as scope, * from results.listed_degrees union all select 'all', * from results.degree_distribution
) counts
order by scope desc, direction, degree;

comment on view analytics.degree_shares is 'How many videos have each number of links, among the listed ones and among all.';
comment on column analytics.degree_shares.scope is
    'all nodes, or the listed ones, which have links out. In a crawl, those are the videos that it has read.';
comment on column analytics.degree_shares.direction is 'Which links count: in, out or total.';
comment on column analytics.degree_shares.degree is 'A number of links, whether or not their other end is listed.';
comment on column analytics.degree_shares.videos is 'The number of videos.';
comment on column analytics.degree_shares.share is 'Their share of the scope, from 0 to 1.';
