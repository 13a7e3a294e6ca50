create or replace view analytics.readings as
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

comment on view analytics.readings is 'Every reading of a video''s counts, with its speed.';
comment on column analytics.readings.video_id is 'The video''s id of eleven characters.';
comment on column analytics.readings.region is 'A country''s two-letter code. ZZ is unknown, and All is across regions.';
comment on column analytics.readings.observed_at is 'When the counts were read.';
comment on column analytics.readings.views is 'The number of views.';
comment on column analytics.readings.likes is 'The number of likes.';
comment on column analytics.readings.dislikes is 'The number of dislikes.';
comment on column analytics.readings.comments is 'The number of comments.';
comment on column analytics.readings.on_chart is 'Whether it was read from YouTube''s own chart.';
comment on column analytics.readings.views_per_hour is 'Its speed: the views that it gains in an hour.';
comment on column analytics.readings.basis is 'measured between two readings, or the lifetime average since publication.';
