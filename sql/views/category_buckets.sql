create or replace view analytics.category_buckets as
select coalesce(category, 'All') as category, dimension, bucket, sum(videos)::bigint as videos, position
from results.buckets
group by dimension, position, bucket, rollup (category)
order by 1, dimension, position;

comment on view analytics.category_buckets is
    'How many videos of each category fall in each range of length, views, size and rating.';
comment on column analytics.category_buckets.category is
    'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.category_buckets.dimension is 'The measure that is divided into ranges.';
comment on column analytics.category_buckets.bucket is 'The range, with its upper end included.';
comment on column analytics.category_buckets.videos is 'The number of videos.';
comment on column analytics.category_buckets.position is 'The order of the ranges.';
