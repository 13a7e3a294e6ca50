-- Views are counted worldwide, so a speed comes from the greatest views of any region at each time. A count of 0 after a
-- higher one is a glitch. Every window is within one video, so that a query for one video reads no other.
create or replace view analytics.readings as
select
    video_id, region, observed_at, views, likes, dislikes, comments, on_chart,
    case basis
        when 'measured' then (worldwide - base_views)::float8 * 3600 / (seconds - base_seconds)
        when 'lifetime' then worldwide::float8 * 3600 / greatest(date_part('epoch', observed_at - published_at), 86400)
    end as views_per_hour,
    basis, views_rounded_to
from (
    select *, max(array[seconds, worldwide, step]) filter (where not is_glitch) over older as base
    from (
        select *, worldwide = 0 and max(worldwide) over (partition by video_id order by observed_at) > 0 as is_glitch
        from (
            select distinct on (video_id, observed_at, region)
                video_id, region, observed_at, views, views_rounded_to, likes, dislikes, comments,
                date_part('epoch', observed_at)::bigint as seconds,
                bool_or(on_chart) over (partition by video_id, observed_at, region) as on_chart,
                first_value(views) over greatest_first as worldwide,
                first_value(coalesce(views_rounded_to, 0)) over greatest_first as step
            from facts.observations
            where views is not null
            window greatest_first as (partition by video_id, observed_at order by views desc, views_rounded_to nulls first)
            order by
                video_id, observed_at, region,
                views desc, likes desc nulls last, comments desc nulls last, dislikes desc nulls last,
                views_rounded_to nulls first
        ) winners
    ) counts
    window older as (
        partition by video_id order by observed_at range between unbounded preceding and interval '1 hour' preceding
    )
) readings
left join (select video_id, published_at from results.videos) published using (video_id)
cross join lateral (select base[1] as base_seconds, base[2] as base_views, greatest(step, base[3]) as rounding) earlier
cross join lateral (
    select case
        when is_glitch then null
        when base is null then case when published_at is not null then 'lifetime' end
        when rounding = 0 or abs(worldwide - base_views) > rounding then 'measured'
    end as basis
) chosen;

comment on view analytics.readings is 'Every reading of a video''s counts, with its speed.';
comment on column analytics.readings.video_id is 'The video''s id of eleven characters.';
comment on column analytics.readings.region is 'A country''s two-letter code. ZZ is unknown, and All is across regions.';
comment on column analytics.readings.observed_at is 'When the counts were read.';
comment on column analytics.readings.views is 'The number of views.';
comment on column analytics.readings.likes is 'The number of likes.';
comment on column analytics.readings.dislikes is 'The number of dislikes.';
comment on column analytics.readings.comments is 'The number of comments.';
comment on column analytics.readings.on_chart is 'Whether it was read from YouTube''s own chart.';
comment on column analytics.readings.views_per_hour is 'Its speed: the views that it gains in an hour, worldwide.';
comment on column analytics.readings.basis is 'measured between two readings, or the lifetime average since publication.';
comment on column analytics.readings.views_rounded_to is
    'The step to which the input had rounded the views, such as 100000 for 1.2M. NULL if they are exact.';
