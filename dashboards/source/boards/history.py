"""The fastest videos of a region on a past day."""

from dashboards.source.common import CATEGORY, MARK_OF_AVERAGE, NEEDS_SPEEDS, REGION, WORLDWIDE
from dashboards.source.dashboard import choice, dashboard
from dashboards.source.panels import bars, table
from dashboards.source.sql import from_file

OF_THE_DAY = "(t.day, t.region, t.category) = ({trending day}, :region, :category)"

PANELS = [
    table(
        "The list of a past day",
        (15, 12),
        f"""
        select
            day::text as "Day", rank as "Rank", {{title}}, round(views_per_hour) as "Worldwide views an hour",
            tubeflow.speed_basis(basis) as "Basis"
        from analytics.trending_daily t
        join analytics.videos v using (video_id)
        where {OF_THE_DAY}
        order by rank""",
        NEEDS_SPEEDS,
        WORLDWIDE,
    ),
    bars(
        "Worldwide speeds of that day",
        (9, 12),
        f"""
        select
            tubeflow.speed_label(rank, basis, coalesce(title, video_id)) as "Title",
            round(views_per_hour) as "Worldwide views an hour"
        from analytics.trending_daily t
        where {OF_THE_DAY}
        order by rank""",
        NEEDS_SPEEDS,
        MARK_OF_AVERAGE,
        lying=True,
    ),
    table(
        "Topics of that day",
        (24, 8),
        """
        select
            topic as "Topic", channels as "Channels", coalesce(title, video_id) as "Title", video_id as "Video",
            region as "Link region", day::text as "Link day"
        from analytics.topics
        where (day, region) = ({trending day}, :region)
        order by rank
        limit 5""",
        "Nothing rose on this day, or the week before it has no titles.",
    ),
]
DAY = choice("day", "Past day", from_file("trending_days"))

DASHBOARD = dashboard("history", "Day by day", "30s", [REGION, CATEGORY, DAY], PANELS)
