create or replace view analytics.network as
select nodes, links, links::float8 / nullif(nodes::numeric * (nodes - 1), 0)::float8 as density
from (
    select coalesce(sum(videos), 0)::bigint as nodes, coalesce(sum(videos * degree), 0)::bigint as links
    from results.degree_distribution
    where direction = 'out'
) counts;

comment on view analytics.network is 'The size of the link graph.';
comment on column analytics.network.nodes is 'The number of videos with a link in or out.';
comment on column analytics.network.links is 'The number of links.';
comment on column analytics.network.density is 'The links there are, as a share of those there could be.';
