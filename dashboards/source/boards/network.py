"""Links, PageRank and communities."""

from dashboards.source.common import CATEGORY, NEEDS_LINKS
from dashboards.source.dashboard import dashboard
from dashboards.source.panels import Panel, bars, points, stat, table

NEEDS_COMPUTING = "This needs links. It is computed while the page is served, or by tubeflow communities."
LISTED = "A listed video has links out, so a crawl has read it."
SCOPE = "case scope when 'listed' then 'Listed videos' else 'All nodes' end"


def degrees(title: str, direction: str) -> Panel:
    query = f"""
        select
            degree as "Degree", max(videos) filter (where scope = 'listed') as "Listed videos",
            max(videos) filter (where scope = 'all') as "Videos"
        from analytics.degree_shares
        where direction = '{direction}' and degree > 0
        group by degree
        order by degree"""
    return points(title, (8, 9), query, NEEDS_LINKS, series=2)


PANELS = [
    stat(
        "The link graph",
        """
        select
            listed.nodes as "Listed videos", listed.avg as "Their mean out-degree", n.nodes as "Nodes", links as "Links",
            density * 1e6 as "Density, per million"
        from analytics.network n, analytics.degree_summary listed
        where (scope, direction) = ('listed', 'out')""",
        NEEDS_LINKS,
    ),
    table(
        "Links a video",
        (12, 8),
        f"""
        select
            {SCOPE} as "Among", direction as "Links", round(avg::numeric, 2) as "Average",
            round(stddev::numeric, 2) as "Deviation", max as "Highest"
        from analytics.degree_summary""",
        NEEDS_LINKS,
        f"{LISTED} Figures of all nodes mostly measure how far a crawl went.",
    ),
    table(
        "Shape",
        (12, 8),
        """
        select
            figure as "Figure", max(own) filter (where scope = 'listed') as "Listed",
            max(random) filter (where scope = 'listed') as "If random", max(own) filter (where scope = 'all') as "All nodes",
            max(random) filter (where scope = 'all') as "All, if random"
        from analytics.network_shape, lateral (
            values
                (1, 'Reciprocity', round(reciprocity::numeric, 3), round(random_reciprocity::numeric, 6)),
                (2, 'Clustering', round(clustering::numeric, 3), round(random_clustering::numeric, 6)),
                (3, 'Path length', round(path_length::numeric, 1), round(random_path_length::numeric, 1)),
                (4, 'Links', links, links),
                (5, 'Largest component', largest_component, null)
        ) figures (place, figure, own, random)
        group by place, figure
        order by place""",
        NEEDS_COMPUTING,
        "Here the listed videos have only the links among them. The random graph has as many nodes and links.",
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
    bars(
        "Share of PageRank",
        (12, 11),
        """
        select category as "Category", share as "Share"
        from (
            select category, share from analytics.category_influence
            union all
            select 'Linked to, but never read', 1 - (select coalesce(sum(share), 0) from analytics.category_influence)
            from analytics.network where links > 0
        ) shares
        where share > 1e-9
        order by share desc
        limit 16""",
        NEEDS_LINKS,
        "A video without a reading has no category, so the view category_influence leaves its rank out.",
        lying=True,
        unit="percentunit",
    ),
    table(
        "Links between categories",
        (12, 11),
        """
        select from_category as "Category", to_category as "Leads to", links as "Links", part as "Part"
        from (select *, links / sum(links) over (partition by from_category) as part from analytics.category_links) pairs
        where :category in ('All', from_category)
        order by links desc, from_category, to_category
        limit 200""",
        "This needs links between videos that have a reading. Replay a crawl, or poll with --follow-links.",
        "Among the videos with a reading. The part is that of the first category's links.",
        {"Leads to": {"custom.width": 170}},
    ),
    degrees("In-degree", "in"),
    degrees("Out-degree", "out"),
    degrees("Total degree", "total"),
    table(
        "Is it a power law?",
        (24, 4),
        f"""
        select
            {SCOPE} as "Among", round(power_law_alpha::numeric, 2) as "Exponent", power_law_xmin as "From in-degree",
            power_law_nodes as "Videos", verdict as "In-degrees"
        from analytics.network_shape""",
        NEEDS_COMPUTING,
        "The power law that fits the tail of the in-degrees best, and how it fares against a lognormal.",
    ),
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
