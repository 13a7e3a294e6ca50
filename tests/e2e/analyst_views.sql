table overview;
select count(*), (select count(*) from readings), (select count(*) from links), count(distinct channel), sum(views),
    (select min(observed_at) from readings), (select max(observed_at) from readings)
from videos;

table network;
with nodes as (select source_id from links union select target_id from links)
select n, l, l::float8 / n / (n - 1) from (select count(*) n, (select count(*) from links) l from nodes) counts;

table degree_stats;
select direction, avg(degree), min(degree), max(degree), stddev(degree)
from influence, lateral (values ('in', in_degree), ('out', out_degree), ('total', in_degree + out_degree)) d (direction, degree)
group by 1;

select rank, video_id, degree from top_degrees where direction = 'in';
select row_number() over (order by count(*) desc, target_id), target_id, count(*) from links group by target_id;

select sum(videos), bool_and(videos = (select count(*) from influence where score >= score_from and score < score_to))
from influence_distribution;
select count(*), true from influence;

table category_influence;
select category, count(*), avg(score), sum(score) / (select count(*) from influence)
from influence where views is not null group by 1;

select rank, video_id, score from top_influence where category = 'Music';
select row_number() over (order by score desc, video_id), video_id, score from influence where category = 'Music';

table top_categories;
select category, row_number() over (order by count(*) desc, category), row_number() over (order by sum(views) desc),
    count(*), sum(views), sum(likes), sum(comments), sum(views), sum(likes), sum(dislikes), sum(comments)
from videos group by 1;

select category, videos from category_buckets where bucket = '10-20m';
select coalesce(category, 'All'), count(*) from videos where length_seconds between 601 and 1200 group by rollup (category);

select metric, channel, value from top_channels where category = 'All';
select metric, channel, value
from (
    select channel, count(*) n, sum(views) v, sum(likes) l, avg(likes) a, avg(sentiment) s,
        sum(coalesce(likes, 0) + coalesce(comments, 0)) / sum(views) filter (where coalesce(likes, comments) is not null) e
    from videos join video_text using (video_id) group by 1
) sums, lateral (values ('videos', n), ('views', v), ('likes', l), ('avg_likes', a), ('sentiment', s), ('engagement', e)) m (metric, value);

select video_id, engagement from top_engagement where category = 'All';
select video_id, (coalesce(likes, 0) + coalesce(comments, 0))::float8 / views
from videos where views >= 1000 and coalesce(likes, comments) is not null;

select video_id, channel_median, ratio from outliers;
select video_id, median, views / median
from videos join (select channel, percentile_cont(0.5) within group (order by views) median from videos group by 1) m using (channel)
where views >= 5 * median;

select video_id from viral_videos;
select video_id from readings r where views >= 1e6 and not exists (
    select from readings n where n.video_id = r.video_id and (n.observed_at, n.views) > (r.observed_at, r.views)
);

select video_id, days_to_chart, days_on_chart, regions from chart_runs;
select video_id, min(observed_at)::date - published_at::date, count(distinct observed_at::date), array_agg(distinct region)
from readings join (select video_id, published_at from videos) v using (video_id) group by video_id, published_at;

select video_id, region_count from multi_region_videos;
select video_id, count(distinct region) from readings group by 1 having count(distinct region) > 1;

table chart_run_distribution;
select 'days_on_chart', days_on_chart, count(*) from chart_runs group by 2
union all select 'days_to_chart', days_to_chart, count(*) from chart_runs group by 2;

select 'day', * from daily_stats union all select 'week', * from weekly_stats;
select unit, date_trunc(unit, published_at)::date, count(*), sum(views), sum(likes),
    avg((coalesce(likes, 0) + coalesce(comments, 0))::float8 / views) filter (where coalesce(likes, comments) is not null),
    avg(sentiment::numeric)
from videos join video_text using (video_id), unnest(array['day', 'week']) unit group by 1, 2;

select hour, viral_videos, other_share from upload_hours;
select extract(hour from published_at), count(*) filter (where views >= 1e6),
    count(*) filter (where views < 1e6) / (select count(*)::float8 from videos where views < 1e6)
from videos group by 1;

table viral_comparison;
select views >= 1e6, count(*), avg(length(v.title)), avg((v.title ~ '\d')::int), avg(sentiment),
    mode() within group (order by extract(hour from published_at))
from videos v join video_text using (video_id) group by 1;

table statistics;
select measure, count(x), avg(x), stddev(x), min(x), percentile_cont(0.25) within group (order by x),
    percentile_cont(0.5) within group (order by x), percentile_cont(0.75) within group (order by x), max(x)
from videos v, lateral (values
    ('views', views), ('likes', likes), ('dislikes', dislikes), ('comments', comments), ('title_length', length(title)),
    ('age_days', (select extract(day from max(observed_at) - published_at) from readings r where r.video_id = v.video_id))
) m (measure, x)
group by 1;

select measure_x, measure_y, correlation from correlations where array[measure_x, measure_y] <@ '{views,likes,title_length}';
with m as (
    select video_id, measure, x
    from videos, lateral (values ('views', views), ('likes', likes), ('title_length', length(title))) m (measure, x)
)
select a.measure, b.measure, corr(a.x, b.x) from m a join m b using (video_id) group by 1, 2;

select * from languages union all select * from sentiment_labels;
select language, count(*), sum(views) from video_text join videos using (video_id) group by 1
union all
select case when sentiment >= 0.05 then 'positive' when sentiment <= -0.05 then 'negative' else 'neutral' end, count(*), sum(views)
from video_text join videos using (video_id) where sentiment is not null group by 1;

table title_lengths;
select cardinality(string_to_array(title, ' ')), count(*), avg(views) from videos group by 1;

select word, uses from title_words where category = 'Music';
select word, count(*) from videos, unnest(string_to_array(title, ' ')) word
where category = 'Music' and word not in ('the', 'of', '2024') group by 1;

select pair, videos from keyword_pairs where category = 'All';
select pair, count(distinct video_id)
from (
    select video_id, word || ' ' || lead(word) over (partition by video_id order by place) pair
    from videos, unnest(string_to_array(title, ' ')) with ordinality w (word, place) where word not in ('the', 'of', '2024')
) pairs
where pair is not null group by 1 having count(distinct video_id) > 1;

select word, tf_idf from keywords where category = 'Gaming';
select word, count(*) filter (where category = 'Gaming') * ln((1 + (select count(*)::float8 from videos)) / count(distinct video_id))
from videos, unnest(string_to_array(title || ' ' || description, ' ')) word
where word not in ('the', 'of', '2024') and word not like 'youtu.be%' group by 1;
