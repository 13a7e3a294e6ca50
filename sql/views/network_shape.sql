-- The random graph has the same nodes and as many links, each between any two of them.
create or replace view analytics.network_shape as
select
    scope, nodes, links, reciprocity, clustering, path_length, largest_component,
    links / ordered_pairs as random_reciprocity,
    2 * linked_pairs / ordered_pairs as random_clustering,
    case when 2 * linked_pairs > nodes then ln(nodes::float8) / ln(2 * linked_pairs::float8 / nodes) end as random_path_length,
    power_law_alpha, power_law_xmin, power_law_nodes, likelihood_ratio, p_value,
    case
        when p_value is null then 'too few links to tell'
        when p_value >= 0.1 then 'a lognormal fits as well as the power law'
        when likelihood_ratio < 0 then 'a lognormal fits better'
        else 'the power law fits better'
    end as verdict,
    computed_at
from computed.network_shape, nullif(nodes::float8 * (nodes - 1), 0) ordered_pairs
order by scope desc;

comment on view analytics.network_shape is 'The shape of the link graph, beside that of a random graph of its size.';
comment on column analytics.network_shape.scope is
    'all nodes, or the listed ones, which have links out, with only the links among them.';
comment on column analytics.network_shape.nodes is 'The number of videos.';
comment on column analytics.network_shape.links is 'The number of links.';
comment on column analytics.network_shape.reciprocity is 'The share of the links whose reverse is a link too.';
comment on column analytics.network_shape.clustering is
    'Ignoring direction: the mean share of linked pairs among a node''s neighbours, of the nodes with two or more.';
comment on column analytics.network_shape.path_length is
    'Ignoring direction: the mean distance in the largest component, from a sample of 512 nodes.';
comment on column analytics.network_shape.largest_component is 'The number of videos in it.';
comment on column analytics.network_shape.random_reciprocity is
    'The reciprocity of a random graph with as many nodes and links.';
comment on column analytics.network_shape.random_clustering is 'Its clustering.';
comment on column analytics.network_shape.random_path_length is
    'Its path length, as ln(nodes) / ln(mean number of neighbours).';
comment on column analytics.network_shape.power_law_alpha is
    'The exponent of the power law that fits the in-degrees best, by maximum likelihood.';
comment on column analytics.network_shape.power_law_xmin is 'The in-degree from which that law holds.';
comment on column analytics.network_shape.power_law_nodes is 'The number of videos with at least that in-degree.';
comment on column analytics.network_shape.likelihood_ratio is
    'Of the power law against a lognormal, in standard deviations. Below zero, the lognormal is the likelier.';
comment on column analytics.network_shape.p_value is 'The chance of a ratio so far from zero if both fit equally well.';
comment on column analytics.network_shape.verdict is 'Which of the two fits better, in words.';
comment on column analytics.network_shape.computed_at is 'When this was computed. It is not kept current with each commit.';
