-- Each upload beside its channel's previous ones: at the greatest age that has usual views, or else by current views.
create or replace view analytics.upload_performance as
select
    video_id, c.views / nullif(c.usual_views, 0) as ratio, c.basis, c.age_hours, coalesce(c.views, u.views) as views,
    c.usual_views, c.usual_low, c.usual_high, u.format, u.published_at, v.title, u.channel, v.channel_id, v.category,
    u.channel_key
from facts.uploads u
left join lateral (
    (
        select 'equal age' as basis, age_hours, views, usual_views, usual_low, usual_high
        from results.growth g
        where g.video_id = u.video_id and usual_views is not null
        order by age_hours desc
        limit 1
    )
    union all
    select 'current views (rougher)', null, u.views, usual[1], usual[2], usual[3]
    from (
        select percentile_cont(array[0.5, 0.1, 0.9]) within group (order by views) as usual
        from facts.previous_views(u.video_id)
        having count(*) >= 5
    ) current_views
    where not exists (select from results.growth g where g.video_id = u.video_id and usual_views is not null)
) c on true
left join analytics.videos v using (video_id);

comment on view analytics.upload_performance is 'Each upload beside its channel''s previous ones.';
comment on column analytics.upload_performance.video_id is 'The video''s id of eleven characters.';
comment on column analytics.upload_performance.ratio is 'How many times the usual value it has.';
comment on column analytics.upload_performance.basis is 'equal age, or current views, which is rougher.';
comment on column analytics.upload_performance.age_hours is 'Hours since publication, or since a stream began.';
comment on column analytics.upload_performance.views is 'The number of views.';
comment on column analytics.upload_performance.usual_views is
    'The median views of the channel''s previous 20 uploads of this format.';
comment on column analytics.upload_performance.usual_low is 'Nine in ten of the channel''s previous uploads reached this.';
comment on column analytics.upload_performance.usual_high is
    'Nine in ten of the channel''s previous uploads stayed below this.';
comment on column analytics.upload_performance.format is 'short, video or live.';
comment on column analytics.upload_performance.published_at is 'When the video was published.';
comment on column analytics.upload_performance.title is 'The video''s title.';
comment on column analytics.upload_performance.channel is 'The channel''s name.';
comment on column analytics.upload_performance.channel_id is 'The channel''s id.';
comment on column analytics.upload_performance.category is
    'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.upload_performance.channel_key is 'The channel''s id, or else its name.';
