"""Links, PageRank and communities."""

from dashboards.source.common import CATEGORY, NEEDS_LINKS
from dashboards.source.dashboard import dashboard
from dashboards.source.panels import Panel, bars, points, stat, table

NEEDS_COMPUTING = "This needs links. It is computed while the page is served, or by tubeflow communities."


def degrees(title: str, direction: str) -> Panel:
    query = f"""
        select degree as "Degree", videos as "Videos" from analytics.degree_distribution
        where direction = '{direction}' and degree > 0"""
    return points(title, (8, 9), query, NEEDS_LINKS)


PANELS = [
    stat(
        "The link graph",
        """
        select
            nodes as "Nodes", links as "Links", avg as "Average in-degree", max as "Highest in-degree",
            density * 1e6 as "Density, per million"
        from analytics.network, analytics.degree_stats
        where direction = 'in'""",
        NEEDS_LINKS,
    ),
    table(
        "Most influential",
        (15, 11),
        """
        select rank as "Rank", {title}, score as "PageRank", in_degree as "In", out_degree as "Out", views as "Views"
        from analytics.top_influence v
        where category = :category
        order by rank
        limit 100""",
        NEEDS_LINKS,
        "PageRank, scaled to a mean of 1, of the videos that have a reading.",
    ),
    bars(
        "Average PageRank by category",
        (9, 11),
        'select category as "Category", avg_score as "PageRank" from analytics.category_influence order by 2 desc limit 15',
        NEEDS_LINKS,
        lying=True,
    ),
    degrees("In-degree", "in"),
    degrees("Out-degree", "out"),
    degrees("Total degree", "total"),
    bars(
        "Distribution of PageRank",
        (24, 7),
        """
        select trim_scale(round(score_from::numeric, 2)) || '+' as "PageRank", videos as "Videos"
        from analytics.influence_distribution""",
        NEEDS_LINKS,
        logarithmic=True,
    ),
    table(
        "Communities",
        (12, 9),
        """
        select videos as "Size", main_category as "Main category", {title}
        from (select *, leaders[1] collate "C" as video_id from analytics.communities) c
        left join analytics.videos v using (video_id)
        where :category in ('All', main_category)
        order by rank
        limit 50""",
        NEEDS_COMPUTING,
        "Each with its leading video.",
    ),
    table(
        "Authorities",
        (12, 9),
        """
        select rank as "Rank", {title}, score as "HITS score"
        from analytics.hits v
        where role = 'authority' and :category in ('All', category)
        order by rank""",
        NEEDS_COMPUTING,
        "Among the first of all categories.",
    ),
]

DASHBOARD = dashboard("network", "Network", "10s", [CATEGORY], PANELS)
