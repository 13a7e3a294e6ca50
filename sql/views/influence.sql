create or replace view analytics.influence as
select
    i.video_id,
    i.raw_rank * (table facts.score_factor) as score,
    i.in_degree, i.out_degree, v.category, v.views, v.title, v.channel
from results.influence i
left join analytics.videos v using (video_id);

comment on view analytics.influence is 'The PageRank and the links of each video.';
comment on column analytics.influence.video_id is 'The video''s id of eleven characters.';
comment on column analytics.influence.score is 'PageRank, scaled so that its mean is 1.';
comment on column analytics.influence.in_degree is 'The number of videos that link to it.';
comment on column analytics.influence.out_degree is 'The number of videos that it links to.';
comment on column analytics.influence.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.influence.views is 'The number of views.';
comment on column analytics.influence.title is 'The video''s title.';
comment on column analytics.influence.channel is 'The channel''s name.';
