create or replace view analytics.communities as
select rank, videos, main_category, main_category_share, string_to_array(leaders, ' ') as leaders, computed_at
from computed.groups
where kind = 'community'
order by rank;

comment on view analytics.communities is 'Groups of videos that link mostly to each other.';
comment on column analytics.communities.rank is 'The place in the ranking, from 1.';
comment on column analytics.communities.videos is 'The number of videos.';
comment on column analytics.communities.main_category is 'The category that most of its videos have.';
comment on column analytics.communities.main_category_share is 'The share of its videos in that category.';
comment on column analytics.communities.leaders is 'The ids of its most linked videos.';
comment on column analytics.communities.computed_at is 'When this was computed. It is not kept current with each commit.';
