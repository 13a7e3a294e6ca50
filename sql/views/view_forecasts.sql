-- A forecast ends when its video's real views at 7 days are known.
create or replace view analytics.view_forecasts as
select video_id, f.views, f.low, f.high, f.age_hours, v.published_at, v.title, v.channel, v.channel_id, f.computed_at
from computed.view_forecasts f
join analytics.videos v using (video_id)
where not exists (select from results.growth g where g.video_id = f.video_id and g.age_hours = 168)
order by f.views desc, video_id;

comment on view analytics.view_forecasts is 'The views that young videos are expected to have at 7 days.';
comment on column analytics.view_forecasts.video_id is 'The video''s id of eleven characters.';
comment on column analytics.view_forecasts.views is 'The expected views at 7 days.';
comment on column analytics.view_forecasts.low is 'Nine videos in ten reach this.';
comment on column analytics.view_forecasts.high is 'Nine videos in ten stay below this.';
comment on column analytics.view_forecasts.age_hours is 'Its age at the last reading that the forecast knew.';
comment on column analytics.view_forecasts.published_at is 'When the video was published.';
comment on column analytics.view_forecasts.title is 'The video''s title.';
comment on column analytics.view_forecasts.channel is 'The channel''s name.';
comment on column analytics.view_forecasts.channel_id is 'The channel''s id.';
comment on column analytics.view_forecasts.computed_at is
    'When this was computed. It is not kept current with each commit.';
