-- These views derive ratios from the dataflow's sums, or filter by an index. None aggregates the facts.

create view analytics.network as
select nodes, links, links::float8 / nullif(nodes::numeric * (nodes - 1), 0)::float8 as density
from (
    select coalesce(sum(videos), 0)::bigint as nodes, coalesce(sum(videos * degree), 0)::bigint as links
    from results.degree_distribution
    where direction = 'out'
) counts;

create view analytics.overview as
select
    t.videos, t.readings, n.links,
    coalesce((select channels from results.channel_counts where is_overall = 1), 0) as channels,
    (select coalesce(sum(views), 0) from results.category_sums) as views,
    (select min(at) from results.source_times) as first_observed_at,
    (select max(at) from results.source_times) as last_observed_at
from analytics.totals t, analytics.network n;

-- Content that came both as a stream and as a file has sums under several ids.
create view analytics.source_stats as
select
    d.name as source, s.videos, s.links, coalesce(c.channels, 0) as channels, s.views,
    (select min(at) from results.source_times t where t.source_id = s.source_id) as first_observed_at,
    (select max(at) from results.source_times t where t.source_id = s.source_id) as last_observed_at
from (
    select distinct on (coalesce(same_as, id)) coalesce(same_as, id) as content, sums.*
    from facts.sources join results.source_sums sums on source_id = id
    order by coalesce(same_as, id), videos desc, id
) s
join facts.distinct_sources d on coalesce(d.same_as, d.id) = s.content
left join results.channel_counts c on (c.is_overall, c.source_id) = (0, s.source_id)
order by d.name collate "C", d.id;

-- A sample's standard deviation, from its size, its sum and its sum of squares.
create function facts.deviation(n numeric, x numeric, xx numeric) returns float8
language sql immutable as $$ select sqrt((n * xx - x * x)::float8 / nullif(n * (n - 1), 0)::float8) $$;

create view analytics.degree_stats as
select
    direction,
    sum(videos * degree)::float8 / sum(videos)::float8 as avg,
    min(degree), max(degree),
    facts.deviation(sum(videos), sum(videos * degree), sum(videos::numeric * degree * degree)) as stddev
from results.degree_distribution
group by direction
order by direction;

create view analytics.top_degrees as
select r.direction, r.rank, r.video_id, r.degree, v.category, v.views, v.title, v.channel
from results.top_degrees r
left join analytics.videos v using (video_id)
order by r.direction, r.rank;

create view analytics.influence_distribution as
select 2 ^ level * factor as score_from, 2 ^ (level + 1) * factor as score_to, nodes as videos
from results.influence_levels, facts.score_factor
order by level;

create view analytics.category_influence as
select
    category, videos,
    c.raw_ranks * (table facts.score_factor) / videos as avg_score,
    c.raw_ranks::float8 / (select raw_ranks from results.influence_scale) as share
from results.category_influence c
order by share desc, category;

create view analytics.top_influence as
select
    r.category, r.rank, r.video_id, i.score, i.in_degree, i.out_degree, i.views, i.category as video_category,
    i.title, i.channel
from results.top_influence r
left join analytics.influence i using (video_id)
order by r.category, r.rank;

create view analytics.top_categories as
select
    s.category,
    row_number() over (order by s.videos desc, s.category collate "C") as rank_by_videos,
    row_number() over (order by t.views desc, s.category collate "C") as rank_by_top100_views,
    s.videos, s.views,
    case when s.videos_with_likes > 0 then s.likes end as likes,
    case when s.videos_with_comments > 0 then s.comments end as comments,
    t.views as top100_views, t.likes as top100_likes, t.dislikes as top100_dislikes, t.comments as top100_comments
from results.category_sums s
join results.category_top_sums t using (category)
order by rank_by_videos;

create view analytics.category_buckets as
select coalesce(category, 'All') as category, dimension, bucket, sum(videos)::bigint as videos, position
from results.buckets
group by dimension, position, bucket, rollup (category)
order by 1, dimension, position;

create view analytics.top_channels as
select metric, category, rank, channel, value, channel_key
from results.top_channels
order by metric, category, rank;

create view analytics.top_engagement as
select r.category, r.rank, r.video_id, r.engagement, v.views, v.title, v.channel
from results.top_engagement r
left join analytics.videos v using (video_id)
order by r.category, r.rank;

create view analytics.outliers as
select
    video_id, v.views, twice_median::float8 / 2 as channel_median, v.views::float8 * 2 / twice_median::float8 as ratio,
    v.category, v.title, v.channel
from results.outliers
left join analytics.videos v using (video_id);

create view analytics.viral_videos as
select video_id, views, likes, comments, category, published_at, title, channel
from analytics.videos
where views >= 1000000;

create view analytics.chart_runs as
select
    video_id, r.first_charted_at,
    case when r.published_at is not null then greatest(
        (r.first_charted_at at time zone 'UTC')::date - (r.published_at at time zone 'UTC')::date, 0
    ) end as days_to_chart,
    r.days_on_chart, string_to_array(r.chart_regions, ' ') as regions, r.category, r.views, v.title, v.channel
from results.videos r
left join analytics.videos v using (video_id)
where r.first_charted_at is not null;

create view analytics.multi_region_videos as
select video_id, cardinality(regions) as region_count, regions, category, views, title, channel
from analytics.chart_runs
where cardinality(regions) > 1;

create view analytics.chart_run_distribution as
select measure, days, videos from results.chart_run_counts order by measure, days;

create view analytics.daily_stats as
select
    day, videos as uploads, views,
    case when videos_with_likes > 0 then likes end as likes,
    engagement::float8 / 1e13::float8 / nullif(videos_with_engagement, 0) as avg_engagement,
    sentiment / 1e4::float8 / nullif(videos_with_sentiment, 0) as avg_sentiment
from results.day_sums
order by day;

create view analytics.weekly_stats as
select
    date_trunc('week', day::timestamp)::date as week, sum(videos)::bigint as uploads, sum(views) as views,
    sum(likes) filter (where videos_with_likes > 0) as likes,
    sum(engagement)::float8 / 1e13::float8 / nullif(sum(videos_with_engagement), 0)::float8 as avg_engagement,
    sum(sentiment)::float8 / 1e4::float8 / nullif(sum(videos_with_sentiment), 0)::float8 as avg_sentiment
from results.day_sums
group by week
order by week;

create view analytics.upload_hours as
select
    hour, viral_videos, other_videos,
    viral_videos / nullif(sum(viral_videos) over (), 0)::float8 as viral_share,
    other_videos / nullif(sum(other_videos) over (), 0)::float8 as other_share
from results.hour_sums
order by hour;

create view analytics.viral_comparison as
select
    is_viral = 1 as viral, sum(videos)::bigint as videos,
    sum(characters)::float8 / nullif(sum(titles), 0)::float8 as avg_title_length,
    sum(titles_with_digits)::float8 / nullif(sum(titles), 0)::float8 as share_with_digits,
    sum(sentiment)::float8 / 1e4::float8 / sum(videos) filter (where label <> '')::float8 as avg_sentiment,
    (
        select hour from results.hour_sums, coalesce(case is_viral when 1 then viral_videos end, other_videos) uploads
        where uploads > 0 order by uploads desc, hour limit 1
    ) as commonest_upload_hour
from results.title_sums
group by is_viral
order by is_viral desc;

create view analytics.statistics as
select
    measure, videos as count, x::float8 / videos as mean, facts.deviation(videos, x, xx) as stddev,
    min, q1, median, q3, max
from results.quartiles
join results.moments on (measure_x, measure_y) = (measure, measure)
order by measure;

create view analytics.correlations as
select distinct
    pair.measure_x, pair.measure_y,
    (videos * xy - x * y)::float8 / nullif(sqrt((videos * xx - x * x)::float8 * (videos * yy - y * y)::float8), 0)
        as correlation,
    videos
from results.moments m,
    lateral (values (m.measure_x, m.measure_y), (m.measure_y, m.measure_x)) pair (measure_x, measure_y)
order by 1, 2;

create view analytics.video_text as
select
    video_id, r.language, r.sentiment / 1e4::float8 as sentiment,
    case when r.sentiment >= 500 then 'positive' when r.sentiment <= -500 then 'negative'
        when r.sentiment is not null then 'neutral' end as label,
    v.title
from results.videos r
left join analytics.videos v using (video_id)
where r.title_length is not null;

create view analytics.languages as
select nullif(language, '') as language, sum(videos)::bigint as videos, sum(views) as views
from results.title_sums
where titles > 0
group by language
order by videos desc, language;

create view analytics.sentiment_labels as
select label, sum(videos)::bigint as videos, sum(views) as views
from results.title_sums
where label <> ''
group by label
order by label;

create view analytics.title_lengths as
select words, videos, views::float8 / videos as avg_views from results.title_lengths order by words;

create view analytics.title_words as
select category, rank, word, uses from results.title_words order by category, rank;

create view analytics.keyword_pairs as
select category, rank, pair, videos from results.keyword_pairs order by category, rank;

create view analytics.keywords as
select category, row_number() over (partition by category order by tf_idf desc, word) as rank, word, tf_idf, uses, videos
from results.keyword_candidates,
    (select sum(titles)::float8 as documents from results.title_sums) corpus,
    lateral (select uses * ln((1 + greatest(documents, videos_anywhere)) / videos_anywhere) as tf_idf) score
order by category, rank;
