-- The public interface. A view may gain columns at its end; it never loses or changes one.
create schema analytics;

-- A stream whose content was read before counts once.
create view facts.distinct_sources as
select distinct on (coalesce(same_as, id)) *
from facts.sources
order by coalesce(same_as, id), same_as nulls first, id;

create view facts.observed_texts as
select o.video_id, o.observed_at, t.title, t.description, t.tags, t.mentioned
from facts.observations o
join facts.texts t on t.digest = o.text_digest;

create view analytics.sources as
select name as source, accepted + rejected as records, accepted, rejected
from facts.distinct_sources;

create view analytics.rejects as
select s.name as source, r.line, r.reason, r.record
from facts.rejects r
join facts.distinct_sources s on s.id = r.source_id;

create view analytics.totals as
select
    (select coalesce(sum(videos), 0)::bigint from results.category_sums) as videos,
    (select coalesce(sum(readings), 0)::bigint from results.region_sums) as readings,
    (select coalesce(sum(rejected), 0)::bigint from facts.distinct_sources) as rejected;

-- Long text never enters the dataflow, so it is looked up, and only if the query asks for it.
create view analytics.videos as
select
    v.video_id,
    (
        select title from facts.observed_texts t where t.video_id = v.video_id and title is not null
        order by observed_at desc, title collate "C" desc limit 1
    ) as title,
    (
        select description from facts.observed_texts t where t.video_id = v.video_id and description is not null
        order by observed_at desc, description collate "C" desc limit 1
    ) as description,
    (
        select tags from facts.observed_texts t where t.video_id = v.video_id and tags is not null
        order by observed_at desc, tags collate "C" desc limit 1
    ) as tags,
    v.channel, v.channel_id, v.category, v.published_at, v.length_seconds, v.size_bytes,
    v.views, v.likes, v.dislikes, v.comments, v.rating, v.ratings
from results.videos v;

create view analytics.readings as
select
    video_id, region, observed_at, views, likes, dislikes, comments, on_chart,
    case
        when base_at is not null then (views - base_views)::float8 * 3600 / date_part('epoch', observed_at - base_at)
        when published_at is not null
            then views::float8 * 3600 / greatest(date_part('epoch', observed_at - published_at), 86400)
    end as views_per_hour,
    case when base_at is not null then 'measured' when published_at is not null then 'lifetime' end as basis
from (
    select *, last_value(observed_at) over older as base_at, last_value(views) over older as base_views
    from (
        select distinct on (video_id, region, observed_at)
            video_id, region, observed_at, views, likes, dislikes, comments,
            bool_or(on_chart) over (partition by video_id, region, observed_at) as on_chart
        from facts.observations
        where views is not null
        order by
            video_id, region, observed_at,
            views desc, likes desc nulls last, comments desc nulls last, dislikes desc nulls last
    ) winners
    window older as (
        partition by video_id, region order by observed_at
        range between unbounded preceding and interval '1 hour' preceding
    )
) readings
left join (select video_id, published_at from results.videos) published using (video_id);

create view analytics.links as
select v.video_id as source_id, target_id
from results.videos v
cross join lateral (
    select unnest(string_to_array((
        select related from facts.observations o where o.video_id = v.video_id and related is not null
        order by observed_at desc, related desc limit 1
    ), ' '))
    union
    select unnest(string_to_array((
        select mentioned from facts.observed_texts t where t.video_id = v.video_id and mentioned is not null
        order by observed_at desc, mentioned desc limit 1
    ), ' '))
) targets (target_id);

create view analytics.degree_distribution as
select direction, degree, videos from results.degree_distribution;

create view analytics.influence as
select
    i.video_id,
    i.raw_rank * (select nodes::float8 / raw_ranks from results.influence_scale) as score,
    i.in_degree, i.out_degree, v.category, v.title, v.channel
from results.influence i
left join analytics.videos v using (video_id);

create view analytics.top_videos as
select r.metric, r.category, r.rank, r.video_id, coalesce(r.rating::numeric, r.count) as value, v.title, v.channel
from results.top_videos r
left join analytics.videos v using (video_id);

create view analytics.trending as
select r.region, r.category, r.rank, r.video_id, r.views_per_hour, r.basis, v.title, v.channel
from results.trending r
left join analytics.videos v using (video_id);

create view analytics.trending_daily as
select r.day, r.region, r.category, r.rank, r.video_id, r.views_per_hour, r.basis, v.title, v.channel
from results.trending_daily r
left join analytics.videos v using (video_id);

create view analytics.category_stats as
select
    s.category, s.videos,
    s.views::float8 / s.videos as avg_views,
    s.likes::float8 / nullif(s.videos_with_likes, 0) as avg_likes,
    t.views as top100_views
from results.category_sums s
join results.category_top_views t using (category);

create view analytics.buckets as
select
    dimension, bucket, videos,
    coalesce(
        array_position(array['0-2m', '2-5m', '5-10m', '10-20m', '>20m'], bucket),
        array_position(array['0-1K', '1K-10K', '10K-100K', '100K-1M', '1M-10M', '>10M'], bucket)
    ) as position
from results.buckets;

create view analytics.region_stats as
select
    region, videos,
    views::float8 / readings as avg_views,
    engagement::float8 / 1e13::float8 / nullif(readings_with_engagement, 0) as avg_engagement
from results.region_sums;

create view analytics.top_tags as
select category, rank, tag, videos from results.top_tags;
