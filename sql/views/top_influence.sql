create or replace view analytics.top_influence as
select
    r.category, r.rank, r.video_id, i.score, i.in_degree, i.out_degree, i.views, i.category as video_category,
    i.title, i.channel
from results.top_influence r
left join analytics.influence i using (video_id)
order by r.category, r.rank;

comment on view analytics.top_influence is 'The videos with the highest PageRank.';
comment on column analytics.top_influence.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.top_influence.rank is 'The place in the ranking, from 1.';
comment on column analytics.top_influence.video_id is 'The video''s id of eleven characters.';
comment on column analytics.top_influence.score is 'PageRank, scaled so that its mean is 1.';
comment on column analytics.top_influence.in_degree is 'The number of videos that link to it.';
comment on column analytics.top_influence.out_degree is 'The number of videos that it links to.';
comment on column analytics.top_influence.views is 'The number of views.';
comment on column analytics.top_influence.video_category is 'The video''s own category.';
comment on column analytics.top_influence.title is 'The video''s title.';
comment on column analytics.top_influence.channel is 'The channel''s name.';
