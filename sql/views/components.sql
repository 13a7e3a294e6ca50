create or replace view analytics.components as
select rank, videos, main_category, main_category_share, string_to_array(leaders, ' ') as leaders, computed_at
from computed.groups
where kind = 'component'
order by rank;

comment on view analytics.components is 'Groups of videos that are joined by links in either direction.';
comment on column analytics.components.rank is 'The place in the ranking, from 1.';
comment on column analytics.components.videos is 'The number of videos.';
comment on column analytics.components.main_category is 'The category that most of its videos have.';
comment on column analytics.components.main_category_share is 'The share of its videos in that category.';
comment on column analytics.components.leaders is 'The ids of its most linked videos.';
comment on column analytics.components.computed_at is 'When this was computed. It is not kept current with each commit.';
