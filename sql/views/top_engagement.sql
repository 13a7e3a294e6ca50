create or replace view analytics.top_engagement as
select r.category, r.rank, r.video_id, r.engagement, v.views, v.title, v.channel
from results.top_engagement r
left join analytics.videos v using (video_id)
order by r.category, r.rank;

comment on view analytics.top_engagement is 'The videos with the most likes and comments per view.';
comment on column analytics.top_engagement.category is
    'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.top_engagement.rank is 'The place in the ranking, from 1.';
comment on column analytics.top_engagement.video_id is 'The video''s id of eleven characters.';
comment on column analytics.top_engagement.engagement is 'Likes and comments per view.';
comment on column analytics.top_engagement.views is 'The number of views.';
comment on column analytics.top_engagement.title is 'The video''s title.';
comment on column analytics.top_engagement.channel is 'The channel''s name.';
