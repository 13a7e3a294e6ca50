-- Of the 28 days before the newest reading.
create or replace view analytics.outperformers as
select row_number() over (order by ratio desc, video_id) as rank, *
from analytics.upload_performance
where published_at >= (select max(at) from results.region_clocks) - interval '672 hours' and ratio > 1
    and views > usual_high
order by rank;

comment on view analytics.outperformers is 'Recent uploads that are above their channel''s usual range.';
comment on column analytics.outperformers.rank is 'The place in the ranking, from 1.';
comment on column analytics.outperformers.video_id is 'The video''s id of eleven characters.';
comment on column analytics.outperformers.ratio is 'How many times the usual value it has.';
comment on column analytics.outperformers.basis is 'equal age, or current views, which is rougher.';
comment on column analytics.outperformers.age_hours is 'Hours since publication, or since a stream began.';
comment on column analytics.outperformers.views is 'The number of views.';
comment on column analytics.outperformers.usual_views is
    'The median views of the channel''s previous 20 uploads of this format.';
comment on column analytics.outperformers.usual_low is 'Nine in ten of the channel''s previous uploads reached this.';
comment on column analytics.outperformers.usual_high is 'Nine in ten of the channel''s previous uploads stayed below this.';
comment on column analytics.outperformers.format is 'short, video or live.';
comment on column analytics.outperformers.published_at is 'When the video was published.';
comment on column analytics.outperformers.title is 'The video''s title.';
comment on column analytics.outperformers.channel is 'The channel''s name.';
comment on column analytics.outperformers.channel_id is 'The channel''s id.';
comment on column analytics.outperformers.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.outperformers.channel_key is 'The channel''s id, or else its name.';
