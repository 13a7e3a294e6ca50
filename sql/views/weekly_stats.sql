create or replace view analytics.weekly_stats as
select
    date_trunc('week', day::timestamp)::date as week, sum(videos)::bigint as uploads, sum(views) as views,
    sum(likes) filter (where videos_with_likes > 0) as likes,
    sum(engagement)::float8 / 1e13::float8 / nullif(sum(videos_with_engagement), 0)::float8 as avg_engagement,
    sum(sentiment)::float8 / 1e4::float8 / nullif(sum(videos_with_sentiment), 0)::float8 as avg_sentiment
from results.day_sums
group by week
order by week;

comment on view analytics.weekly_stats is 'Totals of the videos that were published in each week.';
comment on column analytics.weekly_stats.week is 'The Monday on which the week starts.';
comment on column analytics.weekly_stats.uploads is 'The number of videos that were published.';
comment on column analytics.weekly_stats.views is 'The number of views.';
comment on column analytics.weekly_stats.likes is 'The number of likes.';
comment on column analytics.weekly_stats.avg_engagement is 'The mean of likes and comments per view.';
comment on column analytics.weekly_stats.avg_sentiment is 'The mean sentiment of English titles, from -1 to 1.';
