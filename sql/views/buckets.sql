create or replace view analytics.buckets as
select dimension, bucket, sum(videos)::bigint as videos, position
from results.buckets
where dimension in ('length', 'views')
group by dimension, position, bucket
order by dimension, position;

comment on view analytics.buckets is 'How many videos fall in each range of length and of views.';
comment on column analytics.buckets.dimension is 'The measure that is divided into ranges.';
comment on column analytics.buckets.bucket is 'The range, with its upper end included.';
comment on column analytics.buckets.videos is 'The number of videos.';
comment on column analytics.buckets.position is 'The order of the ranges.';
