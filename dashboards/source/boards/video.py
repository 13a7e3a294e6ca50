"""All about one video."""

import textwrap

from dashboards.source.common import COUNTING_CHANGES, NEEDS_SPEEDS, alerts_where
from dashboards.source.dashboard import dashboard, text_box
from dashboards.source.panels import Panel, curves, graph, stat, table
from dashboards.source.sql import from_file

NEEDS_READINGS = "No reading of this video is known."
NEEDS_NEIGHBOURS = (
    "No link to or from this video is known. Replay a crawl, or data with descriptions, or poll with --follow-links."
)
# A video that others only link to has a PageRank, and no row in `videos`.
THIS_VIDEO = """
from (select * from analytics.videos where video_id = {this video}) v
full join (select video_id, score, in_degree, out_degree from analytics.influence where video_id = {this video}) i using (video_id)"""
SPEEDS = """max(views_per_hour) filter (where basis = 'measured') as "Worldwide views an hour",
            max(views_per_hour) filter (where basis = 'lifetime') as "Lifetime average\""""
AS_PERCENT = {"unit": "percentunit", "decimals": 0}
NEIGHBOURS = f"with neighbours as (\n{from_file('video_neighbours')})\n"


def readings(title: str, series: str, needed_column: str, needs: str) -> Panel:
    query = f"""
        select observed_at as time, {series}
        from analytics.readings
        where video_id = {{this video}} and {needed_column} is not null and $__timeFilter(observed_at)
        group by 1
        order by 1"""
    return curves(title, (12, 8), query, needs)


PANELS = [
    table(
        "Video",
        (24, 3),
        "select coalesce(title, video_id) || case when is_stand_in then ' (stand-in id)' else '' end as \"Name\", "
        '{channel}, category as "Category", format as "Format", '
        'published_at as "Published", case when is_stand_in is not true then video_id end as "On YouTube"' + THIS_VIDEO,
        "No video has this id. Pick one from any table.",
    ),
    stat(
        "Now",
        'select views as "Views", likes as "Likes", comments as "Comments", score as "PageRank", in_degree as "Links in", '
        'out_degree as "Links out"' + THIS_VIDEO,
        "Unknown",
    ),
    table(
        "Against its channel",
        (12, 3),
        """
        select
            ratio as "Times the usual", round(views) as "Views", round(usual_views) as "Usual views",
            tubeflow.compared(age_hours, basis) as "Compared"
        from analytics.upload_performance
        where video_id = {this video} and basis is not null""",
        "This needs five earlier uploads of its channel in this format. Poll the channel with --channel.",
        "Current views are the rougher basis. They stand in until five earlier uploads have been read at one of this video's ages.",
        {"Times the usual": {"custom.cellOptions": {"type": "auto"}}},
    ),
    table(
        "Forecast at 7 days",
        (12, 3),
        """
        select views as "Expected", low as "Low", high as "High", round(age_hours) as "From hour"
        from analytics.view_forecasts
        where video_id = {this video}""",
        "Only a video under 7 days old has one, once a running pipeline or tubeflow predict views has made it.",
        "The range holds four videos in five.",
    ),
    readings("Views", 'max(views) as "Views"', "views", NEEDS_READINGS),
    readings("Worldwide views an hour", SPEEDS, "basis", NEEDS_SPEEDS),
    curves(
        "Inside its usual range",
        (24, 10),
        from_file("video_in_range"),
        "This needs readings from the video's first four weeks. Poll its channel with --channel.",
        "Its views at fixed ages. The range holds four in five of its channel's 20 previous uploads of this format at each age.",
    ),
    graph(
        "Neighbourhood",
        (12, 14),
        NEIGHBOURS
        + textwrap.dedent("""\
        select
            video_id as id, coalesce(left(title, 40), video_id) as title, side as subtitle, views as mainstat,
            case side when 'this video' then 'orange' when 'linked from it' then 'green' else 'blue' end as color
        from (
            select video_id, case min(link) when 'from' then 'links to it' else 'linked from it' end as side
            from neighbours where place <= 14 group by video_id
            union all
            select {this video}, 'this video' where exists (table neighbours)
        ) nodes
        left join analytics.videos using (video_id)
        order by views desc nulls last, id"""),
        NEIGHBOURS
        + textwrap.dedent("""\
        select
            link || ' ' || video_id as id, case link when 'from' then video_id else {this video} end as source,
            case link when 'from' then {this video} else video_id end as target
        from neighbours
        where place <= 14"""),
        NEEDS_NEIGHBOURS,
        "The 14 most viewed videos that link to it, and the 14 that it links to.",
    ),
    table(
        "Neighbours",
        (12, 14),
        NEIGHBOURS
        + 'select link as "Link", {title}, views as "Views"\nfrom neighbours left join analytics.videos v using (video_id)\n'
        "order by views desc nulls last, video_id, link\nlimit 200",
        NEEDS_NEIGHBOURS,
    ),
    stat(
        "Where its PageRank comes from",
        """
        select
            coalesce(sum(share) filter (where is_own_channel), 0) as "Its own channel",
            coalesce(sum(share) filter (where video_id is not null and is_own_channel is not true), 0) as "Other videos",
            sum(share) filter (where video_id is null) as "The base that every video has"
        from analytics.rank_parts({this video})
        having count(*) > 0""",
        NEEDS_NEIGHBOURS,
        {name: AS_PERCENT for name in ["Its own channel", "Other videos", "The base that every video has"]},
    ),
    table(
        "Who gives it PageRank",
        (24, 9),
        """
        select
            {title}, {channel}, gives as "Gives", share as "Part", case when is_own_channel then 'yes' end as "Same channel",
            score as "PageRank", out_degree as "Out"
        from (
            select video_id collate "C", gives, share, is_own_channel, score, out_degree from analytics.rank_parts({this video})
        ) parts
        left join analytics.videos v using (video_id)
        where video_id is not null
        order by gives desc nulls last, video_id
        limit 100""",
        NEEDS_NEIGHBOURS,
        "A video passes on most of its own PageRank, in equal parts to those that it links to.",
    ),
    table(
        "Changes",
        (24, 8),
        """
        select
            at as "Seen", field as "What", tubeflow.difference(old_value, new_value) as "From",
            tubeflow.difference(new_value, old_value) as "To", round(views_per_hour_before) as "Speed before",
            round(views_per_hour_after) as "Speed after"
        from analytics.video_changes
        where video_id = {this video} and $__timeFilter(at)
        order by at desc, field
        limit 100""",
        "Its title, description, tags and category have not been seen to change.",
        "The part of each text that differs. The speeds are views an hour in the 36 hours before and after the change was seen.",
    ),
    table(
        "Its tags",
        (24, 7),
        'select unnest(tags) as "Tag" from analytics.videos where video_id = {this video}',
        "No tag of this video is known.",
    ),
]
ALERTS = alerts_where("video_id = {this video}")

DASHBOARD = dashboard(
    "video", "One video", "1m", [text_box("video", "Video id or address")], PANELS, [COUNTING_CHANGES, ALERTS]
)
