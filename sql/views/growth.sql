create or replace view analytics.growth as
select
    video_id, g.age_hours, g.views, g.usual_views, g.usual_low, g.usual_high, g.views / nullif(g.usual_views, 0) as ratio,
    v.format, v.published_at, v.title, v.channel, v.channel_id
from results.growth g
left join analytics.videos v using (video_id);

comment on view analytics.growth is 'Each video''s views at fixed ages, beside what is usual for its channel.';
comment on column analytics.growth.video_id is 'The video''s id of eleven characters.';
comment on column analytics.growth.age_hours is 'Hours since publication, or since a stream began.';
comment on column analytics.growth.views is 'Its views at that age.';
comment on column analytics.growth.usual_views is 'The median views of the channel''s previous 20 uploads of this format.';
comment on column analytics.growth.usual_low is 'Nine in ten of the channel''s previous uploads reached this.';
comment on column analytics.growth.usual_high is 'Nine in ten of the channel''s previous uploads stayed below this.';
comment on column analytics.growth.ratio is 'How many times the usual value it has.';
comment on column analytics.growth.format is 'short, video or live.';
comment on column analytics.growth.published_at is 'When the video was published.';
comment on column analytics.growth.title is 'The video''s title.';
comment on column analytics.growth.channel is 'The channel''s name.';
comment on column analytics.growth.channel_id is 'The channel''s id.';
