create or replace view analytics.top_degrees as
select r.direction, r.rank, r.video_id, r.degree, v.category, v.views, v.title, v.channel
from results.top_degrees r
left join analytics.videos v using (video_id)
order by r.direction, r.rank;

comment on view analytics.top_degrees is 'The videos with the most links.';
comment on column analytics.top_degrees.direction is 'Which links count: in, out or total.';
comment on column analytics.top_degrees.rank is 'The place in the ranking, from 1.';
comment on column analytics.top_degrees.video_id is 'The video''s id of eleven characters.';
comment on column analytics.top_degrees.degree is 'A number of links.';
comment on column analytics.top_degrees.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.top_degrees.views is 'The number of views.';
comment on column analytics.top_degrees.title is 'The video''s title.';
comment on column analytics.top_degrees.channel is 'The channel''s name.';
