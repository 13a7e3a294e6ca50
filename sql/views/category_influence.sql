create or replace view analytics.category_influence as
select
    category, videos,
    c.raw_ranks * (table facts.score_factor) / videos as avg_score,
    c.raw_ranks::float8 / (select raw_ranks from results.influence_scale) as share
from results.category_influence c
order by share desc, category;

comment on view analytics.category_influence is 'The PageRank that each category holds.';
comment on column analytics.category_influence.category is
    'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.category_influence.videos is 'The number of videos.';
comment on column analytics.category_influence.avg_score is 'The mean PageRank of a video.';
comment on column analytics.category_influence.share is 'The share of the whole, from 0 to 1.';
