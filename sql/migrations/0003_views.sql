-- The public interface. A view may gain columns at its end; it never loses or changes one.
create schema analytics;

-- A stream whose content was read before counts once.
create view facts.distinct_sources as
select distinct on (coalesce(same_as, id)) *
from facts.sources
order by coalesce(same_as, id), same_as nulls first, id;

create view facts.observed_texts as
select o.video_id, o.observed_at, t.title, t.description, t.tags, t.mentioned, t.title_search, t.tag_search
from facts.observations o
join facts.texts t on t.digest = o.text_digest;

create view analytics.sources as
select name as source, accepted + rejected as records, accepted, rejected
from facts.distinct_sources
order by name collate "C", id;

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
    case when v.title_length is not null then (
        select title from facts.observed_texts t where t.video_id = v.video_id and title is not null
        order by observed_at desc, title collate "C" desc limit 1
    ) end as title,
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

-- Each video's current lists. The two may name the same video.
create view facts.link_lists as
select
    v.video_id,
    (
        select related from facts.observations o where o.video_id = v.video_id and related is not null
        order by observed_at desc, related desc limit 1
    ) as related,
    (
        select mentioned from facts.observed_texts t where t.video_id = v.video_id and mentioned is not null
        order by observed_at desc, mentioned desc limit 1
    ) as mentioned
from results.videos v;

create view analytics.links as
select video_id as source_id, target_id
from facts.link_lists
cross join lateral (
    select unnest(string_to_array(related, ' ')) union select unnest(string_to_array(mentioned, ' '))
) targets (target_id);

-- The videos that link to one. Filtering `links` by its target would unpack every list; this only scans them.
create function analytics.links_to(target text) returns table (source_id text)
language sql stable security definer set search_path = pg_catalog, pg_temp as $$
    select video_id
    from facts.link_lists
    where video_id = any (array(
        select video_id from facts.observations where strpos(related, target) > 0
        union
        select video_id from facts.texts where strpos(mentioned, target) > 0
    ))
    and target = any (string_to_array(related, ' ') || string_to_array(mentioned, ' '))
$$;
revoke all on function analytics.links_to from public;

create view analytics.degree_distribution as
select direction, degree, videos from results.degree_distribution order by direction, degree;

-- Scales a raw rank to a score.
create view facts.score_factor as select nodes::float8 / raw_ranks as factor from results.influence_scale;

create view analytics.influence as
select
    i.video_id,
    i.raw_rank * (table facts.score_factor) as score,
    i.in_degree, i.out_degree, v.category, v.views, v.title, v.channel
from results.influence i
left join analytics.videos v using (video_id);

create view analytics.top_videos as
select r.metric, r.category, r.rank, r.video_id, coalesce(r.rating::numeric, r.count) as value, v.title, v.channel
from results.top_videos r
left join analytics.videos v using (video_id)
order by r.metric, r.category, r.rank;

create view analytics.trending as
select r.region, r.category, r.rank, r.video_id, r.views_per_hour, r.basis, v.title, v.channel
from results.trending r
left join analytics.videos v using (video_id)
order by r.region, r.category, r.rank;

create view analytics.trending_daily as
select r.day, r.region, r.category, r.rank, r.video_id, r.views_per_hour, r.basis, v.title, v.channel
from results.trending_daily r
left join analytics.videos v using (video_id)
order by r.day, r.region, r.category, r.rank;

create view analytics.category_stats as
select
    s.category, s.videos,
    s.views::float8 / s.videos as avg_views,
    s.likes::float8 / nullif(s.videos_with_likes, 0) as avg_likes,
    t.views as top100_views
from results.category_sums s
join results.category_top_sums t using (category)
order by s.category;

create view analytics.buckets as
select dimension, bucket, sum(videos)::bigint as videos, position
from results.buckets
where dimension in ('length', 'views')
group by dimension, position, bucket
order by dimension, position;

create view analytics.region_stats as
select
    region, videos,
    views::float8 / readings as avg_views,
    engagement::float8 / 1e13::float8 / nullif(readings_with_engagement, 0) as avg_engagement,
    readings
from results.region_sums
order by region;

create view analytics.top_tags as
select category, rank, tag, videos from results.top_tags order by category, rank;
