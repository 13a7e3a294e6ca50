"""The fastest videos of a region now."""

from dashboards.source.common import CATEGORY, MARK_OF_AVERAGE, NEEDS_SPEEDS, REGION, WORLDWIDE
from dashboards.source.dashboard import dashboard
from dashboards.source.panels import bars, table
from dashboards.source.sql import from_file

PANELS = [
    table(
        "Trending now",
        (16, 14),
        from_file("trending_now"),
        NEEDS_SPEEDS,
        WORLDWIDE + " Move is the change in rank since the day before, for a video that was in its top 10.",
    ),
    bars(
        "Worldwide speed of the top 10",
        (8, 14),
        """
        select
            tubeflow.speed_label(rank, basis, coalesce(title, video_id)) as "Title",
            round(views_per_hour) as "Worldwide views an hour"
        from analytics.trending
        where (region, category) = (:region, :category) and rank <= 10
        order by rank""",
        NEEDS_SPEEDS,
        MARK_OF_AVERAGE,
        lying=True,
    ),
    table(
        "Recent events",
        (12, 10),
        """
        select at as "At", replace(kind, '_', ' ') as "Event", rank as "Rank", coalesce(title, video_id) as "Title", video_id as "Video"
        from analytics.trend_events
        where (region, category) = (:region, :category)
        order by id desc
        limit 50""",
        "Events appear when a top 10 changes. Replay with --speed, load a later day, or poll.",
    ),
    table(
        "Likely to trend tomorrow",
        (12, 10),
        """
        select
            {title}, probability as "Chance", case when newcomer then 'new' else 'stays' end as "Top 10", f.category as "Category"
        from analytics.forecast f
        join analytics.videos v using (video_id)
        where f.region = :region and :category in ('All', f.category)
        order by probability desc
        limit 50""",
        "This needs six days in a row of one region. It is computed while a pipeline or the page runs.",
        "The chance to be in its own category's top 10 tomorrow.",
    ),
]

DASHBOARD = dashboard("trending", "Trending now", "5s", [REGION, CATEGORY], PANELS)
