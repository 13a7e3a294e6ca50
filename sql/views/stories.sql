-- Each figure is looked up only if a query asks for it, and only for the rows that it keeps.
create or replace view analytics.stories as
select
    story_id, facts.story_label(story_id) as label, first_day, peak_day, last_day, sums.channels, sums.videos, sums.views,
    origin.region as first_region,
    (
        select count(distinct region)
        from results.story_videos m join results.videos using (video_id), unnest(string_to_array(chart_regions, ' ')) region
        where m.story_id = s.story_id
    ) as regions,
    facts.story_leader(story_id) as video_id,
    (select title from analytics.videos where video_id = (select facts.story_leader(story_id)) collate "C") as title, score
from (select * from results.stories order by peak_day desc, score desc, story_id) s
left join lateral (
    select count(distinct coalesce(channel_id, channel, video_id)) as channels, count(*) as videos, sum(views) as views
    from results.story_videos m join results.videos using (video_id)
    where m.story_id = s.story_id
) sums on true
-- A region is first only if it was alone on that day, with more than one video, and the regions that came later were read on that day too.
left join lateral (
    select case
        when array_agg(videos > 1) filter (where day = earliest) = '{true}' and bool_and(array[region] <@ read) and min(cardinality(read)) > 1
        then min(region) filter (where day = earliest)
    end as region
    from (
        select region, min(day) as day, (array_agg(videos order by day))[1] as videos, min(min(day)) over () as earliest
        from analytics.story_days d where d.story_id = s.story_id group by region
    ) arrivals, lateral (
        select array(select region from results.trending_daily where day = earliest and (category, rank) = ('All', 1)) as read
    ) regions
) origin on true;

comment on view analytics.stories is 'The topics of all regions and of neighbouring days that are about one thing.';
comment on column analytics.stories.story_id is 'The story''s id. `find_story` tells what has become of an earlier one.';
comment on column analytics.stories.label is 'Its name, as its videos'' titles spell it.';
comment on column analytics.stories.first_day is 'The UTC day on which its first videos were published.';
comment on column analytics.stories.peak_day is 'The day of its strongest topic.';
comment on column analytics.stories.last_day is 'The day on which its last videos were published.';
comment on column analytics.stories.channels is 'The number of channels.';
comment on column analytics.stories.videos is 'The number of videos.';
comment on column analytics.stories.views is 'The current views of its videos.';
comment on column analytics.stories.first_region is 'The region on whose chart it was first, if the data shows one.';
comment on column analytics.stories.regions is 'The number of regions on whose charts it was.';
comment on column analytics.stories.video_id is 'The id of its leading video.';
comment on column analytics.stories.title is 'The video''s title.';
comment on column analytics.stories.score is 'That of its strongest topic. From 15 it is clear.';
