-- Where sources disagree about one moment, the best place counts.
create or replace view analytics.chart_positions as
select p.observed_at, p.region, p.category, p.rank, p.video_id, v.title, v.channel
from (
    select observed_at, region, category, video_id, min(rank) as rank
    from facts.chart_positions
    group by observed_at, region, category, video_id
) p
left join analytics.videos v using (video_id)
order by p.observed_at, p.region, p.category, p.rank, p.video_id;

comment on view analytics.chart_positions is 'Places on YouTube''s own charts.';
comment on column analytics.chart_positions.observed_at is 'When the counts were read.';
comment on column analytics.chart_positions.region is
    'A country''s two-letter code. ZZ is unknown, and All is across regions.';
comment on column analytics.chart_positions.category is
    'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.chart_positions.rank is 'The place in the ranking, from 1.';
comment on column analytics.chart_positions.video_id is 'The video''s id of eleven characters.';
comment on column analytics.chart_positions.title is 'The video''s title.';
comment on column analytics.chart_positions.channel is 'The channel''s name.';
