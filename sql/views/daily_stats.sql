create or replace view analytics.daily_stats as
select
    day, videos as uploads, views,
    case when videos_with_likes > 0 then likes end as likes,
    engagement::float8 / 1e13::float8 / nullif(videos_with_engagement, 0) as avg_engagement,
    sentiment / 1e4::float8 / nullif(videos_with_sentiment, 0) as avg_sentiment
from results.day_sums
order by day;

comment on view analytics.daily_stats is 'Totals of the videos that were published on each day.';
comment on column analytics.daily_stats.day is 'The UTC day.';
comment on column analytics.daily_stats.uploads is 'The number of videos that were published.';
comment on column analytics.daily_stats.views is 'The number of views.';
comment on column analytics.daily_stats.likes is 'The number of likes.';
comment on column analytics.daily_stats.avg_engagement is 'The mean of likes and comments per view.';
comment on column analytics.daily_stats.avg_sentiment is 'The mean sentiment of English titles, from -1 to 1.';
