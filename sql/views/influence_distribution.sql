create or replace view analytics.influence_distribution as
select 2 ^ level * factor as score_from, 2 ^ (level + 1) * factor as score_to, nodes as videos
from results.influence_levels, facts.score_factor
order by level;

comment on view analytics.influence_distribution is 'How many videos fall in each range of PageRank.';
comment on column analytics.influence_distribution.score_from is 'The lower end of the range.';
comment on column analytics.influence_distribution.score_to is 'The upper end of the range.';
comment on column analytics.influence_distribution.videos is 'The number of videos.';
