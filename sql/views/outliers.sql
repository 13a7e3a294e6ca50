create or replace view analytics.outliers as
select
    video_id, v.views, m.twice_median::float8 / 2 as channel_median,
    v.views::float8 * 2 / m.twice_median::float8 as ratio, v.category, v.title, v.channel
from results.outliers
join results.channel_medians m using (channel_key)
left join analytics.videos v using (video_id);

comment on view analytics.outliers is 'Videos with at least five times their channel''s median views.';
comment on column analytics.outliers.video_id is 'The video''s id of eleven characters.';
comment on column analytics.outliers.views is 'The number of views.';
comment on column analytics.outliers.channel_median is 'The median views of the channel''s videos.';
comment on column analytics.outliers.ratio is 'How many times the usual value it has.';
comment on column analytics.outliers.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.outliers.title is 'The video''s title.';
comment on column analytics.outliers.channel is 'The channel''s name.';
