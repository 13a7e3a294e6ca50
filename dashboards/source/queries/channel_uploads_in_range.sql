with at_age as (
    select video_id, views, usual_views, usual_low, usual_high
    from analytics.growth
    where coalesce(channel_id, channel) = {this channel} and age_hours::text = :age
), with_previous as (
    select
        video_id, views,
        array_agg(views) over (partition by format order by published_at, video_id rows between 20 preceding and 1 preceding) as previous
    from analytics.videos
    where coalesce(channel_id, channel) = {this channel} and views is not null and :age = 'now'
), at_present as (
    select video_id, views, usual[1], usual[2], usual[3]
    from with_previous, lateral (
        select case when count(*) >= 5 then percentile_cont(array[0.5, 0.1, 0.9]) within group (order by earlier) end as usual
        from unnest(previous) earlier
    ) quantiles
)
select
    published_at as time, round(uploads.views) as "Views", round(usual_views) as "Usual", round(usual_low) as "Usual low",
    round(usual_high) as "Usual high", {title}
from (table at_age union all table at_present) uploads
join analytics.videos v using (video_id)
where coalesce(format, 'unknown') = :format and $__timeFilter(published_at)
order by 1
