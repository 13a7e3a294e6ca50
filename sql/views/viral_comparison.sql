create or replace view analytics.viral_comparison as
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

comment on view analytics.viral_comparison is 'How the titles and hours of viral videos differ from the rest.';
comment on column analytics.viral_comparison.viral is 'Whether the videos have a million views or more.';
comment on column analytics.viral_comparison.videos is 'The number of videos.';
comment on column analytics.viral_comparison.avg_title_length is 'The mean number of characters in a title.';
comment on column analytics.viral_comparison.share_with_digits is 'The share of titles that have a digit.';
comment on column analytics.viral_comparison.avg_sentiment is 'The mean sentiment of English titles, from -1 to 1.';
comment on column analytics.viral_comparison.commonest_upload_hour is 'The UTC hour at which most were published.';
