"""Rankings and breakdowns by category and region."""

from dashboards.source.common import CATEGORY, NEEDS_DATA, NEEDS_LIKES
from dashboards.source.dashboard import dashboard
from dashboards.source.panels import Panel, bars, points, table

MEASURES = ["views", "likes", "dislikes", "comments", "age_days", "title_length"]
HEAT = {
    "min": -1,
    "max": 1,
    "decimals": 2,
    "custom.minWidth": 90,
    # Without this, a measure that the data lacks would have the colour of -1.
    "mappings": [{"type": "special", "options": {"match": "null", "result": {"text": "–", "color": "transparent"}}}],
    "color": {"mode": "continuous-BlYlRd"},
    "custom.cellOptions": {"type": "color-background", "mode": "basic"},
}
RANKED = "video_id in (select video_id from analytics.top_videos where :category in ('All', category))"


def buckets(dimension: str, needs: str) -> Panel:
    query = f"""
        select bucket as "Bucket", videos as "Videos" from analytics.category_buckets
        where (category, dimension) = (:category, '{dimension}')
        order by position"""
    return bars(f"By {dimension}", (8, 8), query, needs)


PANELS = [
    table(
        "Most viewed",
        (24, 10),
        """
        select rank as "Rank", {title}, {channel}, {curve}, value as "Views"
        from analytics.top_videos t
        join analytics.videos v using (video_id)
        where (metric, t.category) = ('views', :category)
        order by rank
        limit 100""",
        NEEDS_DATA,
    ),
    bars(
        "Views of each category's top 100",
        (12, 11),
        """
        select category as "Category", top100_views as "Views" from analytics.top_categories
        order by rank_by_top100_views
        limit 15""",
        NEEDS_DATA,
        lying=True,
    ),
    table(
        "Categories",
        (12, 11),
        """
        select category as "Category", videos as "Videos", round(avg_views) as "Average views", round(avg_likes) as "Average likes"
        from analytics.category_stats
        order by videos desc""",
        NEEDS_DATA,
    ),
    buckets("views", NEEDS_DATA),
    buckets("length", "This needs lengths. Replay a crawl or API replies, or poll."),
    buckets("rating", "This needs star ratings, which only crawls have."),
    points(
        "Views against likes",
        (12, 10),
        f"""
        select views as "Views", likes as "Likes", title as "Title" from analytics.videos
        where {RANKED} and views > 0 and likes > 0""",
        NEEDS_LIKES,
        "The ranked videos.",
    ),
    points(
        "Views against engagement",
        (12, 10),
        f"""
        select views as "Views", (coalesce(likes, 0) + coalesce(comments, 0))::float8 / views as "Engagement", title as "Title"
        from analytics.videos
        where {RANKED} and views > 0 and (likes > 0 or comments > 0)""",
        "This needs likes or comments.",
        "The ranked videos. Engagement is likes and comments per view.",
    ),
    table(
        "Correlations",
        (12, 8),
        'select\n    measure_x as "Measure",\n'
        + ",\n".join(f"    max(correlation) filter (where measure_y = '{name}') as \"{name}\"" for name in MEASURES)
        + f"\nfrom analytics.correlations\ngroup by 1\norder by array_position(array{MEASURES}, measure_x)",
        NEEDS_DATA,
        styles=dict.fromkeys(MEASURES, HEAT) | {"Measure": {"custom.minWidth": 100}},
    ),
    table(
        "Statistics",
        (12, 8),
        """
        select
            measure as "Measure", round(mean) as "Mean", q1 as "Lower quartile", median as "Median", q3 as "Upper quartile",
            max as "Maximum"
        from analytics.statistics""",
        NEEDS_DATA,
    ),
    table(
        "Regions, with worldwide views",
        (9, 9),
        """
        select region as "Region", videos as "Videos", round(avg_views) as "Average views", avg_engagement as "Engagement"
        from analytics.region_stats
        order by videos desc""",
        NEEDS_DATA,
    ),
    table(
        "Trending in several regions",
        (15, 9),
        """
        select
            {title}, region_count as "Regions",
            array_to_string(regions[1:4], ' ') || case when region_count > 4 then ' …' else '' end as "Such as", views as "Views"
        from analytics.multi_region_videos v
        where :category in ('All', category)
        order by region_count desc, views desc
        limit 50""",
        "This needs the charts of two or more regions.",
    ),
]

DASHBOARD = dashboard("categories", "Categories and regions", "30s", [CATEGORY], PANELS)
