"""A period's stories, how one of them spread, and which regions lead."""

from dashboards.source.common import COUNTING_CHANGES
from dashboards.source.dashboard import choice, dashboard, text_box
from dashboards.source.panels import curves, table
from dashboards.source.sql import from_file

NEEDS_STORIES = "No story in this period. Stories need titles and publication times from more than a week."
NEEDS_CHARTS = "No video of this story was read from a chart."
OF_THE_PERIOD = "first_day <= {last day} and last_day >= {first day}"
STORY = f"""(
            select case when trim(:story) = ''
                then (select story_id from analytics.stories where {OF_THE_PERIOD} order by score desc, story_id limit 1)
                else analytics.find_story(:story) end
        ) collate "C\""""

VARIABLES = [
    choice(
        "until",
        "Up to",
        """
        select day from (select 'latest' as day union all select day::text from analytics.topic_days where region = 'All') days
        order by day collate "C" desc""",
    ),
    choice("days", "Days", "select unnest(array['14', '7', '30', '90'])"),
    text_box("story", "Story, or the id of one of its videos"),
]
PANELS = [
    table("About this story", (24, 3), from_file("about_this_story").replace("{story}", STORY), NEEDS_STORIES),
    curves(
        "Its spread, by region and day",
        (12, 10),
        f"""
        with days as (select * from analytics.story_days where story_id = {STORY}), regions as (
            select region from days group by region order by sum(videos) desc, region limit 6
        )
        select time, region as metric, coalesce(videos, 0) as "Videos"
        from (select distinct day + shift as day from days, generate_series(-1, 1) shift) shown
        cross join regions
        left join days using (day, region), lateral (select day::timestamp at time zone 'UTC' as time) times
        where day <= analytics.dashboard_last_day('latest')
        order by time, region""",
        NEEDS_CHARTS,
        "Its videos on each day's chart, in the six regions that had the most.",
    ),
    table(
        "Where it arrived when",
        (12, 10),
        f"""
        select
            region as "Region", min(day)::text as "Day", count(*) as "Days", max(videos) as "Most videos",
            min(best_rank) as "Best place"
        from analytics.story_days
        where story_id = {STORY}
        group by region
        order by min(day), sum(videos) desc, region""",
        NEEDS_CHARTS,
        "Each region's first day with one of its videos on the chart.",
    ),
    curves(
        "Timeline of the period",
        (24, 10),
        f"""
        with strongest as materialized (
            select story_id, label || ', ' || to_char(peak_day, 'FMDD Mon') as name
            from (select story_id from analytics.stories where {OF_THE_PERIOD} order by score desc, story_id limit 6) chosen
            join analytics.stories using (story_id)
        ), days as (
            select name, day, sum(videos) as videos
            from strongest, lateral (select * from analytics.story_days d where d.story_id = strongest.story_id offset 0) d
            group by name, day
            union all
            select name, (published_at at time zone 'UTC')::date - 1, 0 from strongest join analytics.story_videos using (story_id)
        )
        select day::timestamp at time zone 'UTC' as time, name as metric, sum(videos) as "Places"
        from days
        where day between {{first day}} - 1 and {{last day}} + 3
        group by day, name
        having sum(videos) > 0 or day = (select min(day) from days earliest where earliest.name = days.name)
        order by day, name""",
        NEEDS_STORIES,
        "The places that the videos of the six strongest stories had on all charts of each day.",
        look={"fillOpacity": 15},
    ),
    table(
        "Stories of the period",
        (24, 12),
        f"""
        select
            label as "Story", story_id as "Link story", first_day::text as "Day", last_day - first_day + 1 as "Days",
            channels as "Channels", views as "Views", first_region as "First in", regions as "Regions",
            coalesce(title, video_id) as "Title", video_id as "Video"
        from (select story_id from analytics.stories where {OF_THE_PERIOD} order by score desc, story_id limit 40) chosen
        join analytics.stories using (story_id)
        order by score desc, story_id""",
        NEEDS_STORIES,
        "The 40 strongest. The days are those of publication, and a first region is given only where the data shows one.",
    ),
    table(
        "Videos of the story",
        (15, 11),
        f"""
        select {{title}}, {{channel}}, views as "Views"
        from analytics.story_videos v
        where story_id = {STORY}
        limit 200""",
        NEEDS_STORIES,
    ),
    table(
        "Who leads whom",
        (9, 11),
        """
        select from_region as "First in", to_region as "Later in", videos as "Videos", videos_back as "The other way"
        from analytics.leads_between({first day}, {last day})
        limit 100""",
        "No region clearly leads another. This needs the charts of several regions, over some weeks.",
        "The videos that reached one region's chart on an earlier day than another's, in the months of the period.",
    ),
]

DASHBOARD = dashboard("stories", "Stories", "1m", VARIABLES, PANELS, [COUNTING_CHANGES])
