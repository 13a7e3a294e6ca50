"""Two studies side by side."""

from dashboards.source.common import NEEDS_LINKS
from dashboards.source.dashboard import dashboard, study_variables
from dashboards.source.panels import Panel, bars, points, table

NEEDS_STUDY = "This needs two different studies. Make one with tubeflow study add, or replay with --study."
ARE_TWO = "lower(:study) <> lower(:other)"
OTHER = study_variables(
    "other",
    "Compared with",
    """
    select study from (select 'All' as study union all select study from analytics.studies where is_ready) studies
    order by study = :study, study = 'All', study""",
)


def by_names(panel: Panel) -> Panel:
    """Shows the columns of the two sides under the names of their studies."""
    for column, variable in [("This study", "study"), ("The other", "other")]:
        panel.styles[column] = panel.styles.get(column, {}) | {"displayName": f"${{{variable}}}"}
    return panel


def degrees(title: str, direction: str) -> Panel:
    query = f"""
        select degree as "Degree", a.share as "This study", b.share as "The other"
        from (select * from analytics.degree_shares where (scope, direction) = ('listed', '{direction}')) a
        full join (select * from other.degree_shares where (scope, direction) = ('listed', '{direction}')) b using (degree)
        where degree > 0 and {ARE_TWO}
        order by degree"""
    about = "The share of the videos with links out that have each degree. " + NEEDS_LINKS
    return by_names(points(title, (12, 10), query, f"{NEEDS_STUDY} They need links.", about, series=2))


FIGURES = table(
    "Side by side",
    (12, 20),
    f"""
    select
        figure as "Figure", round(a.value, digits) as "This study", round(b.value, digits) as "The other",
        round(b.value - a.value, digits) as "Difference"
    from analytics.headlines a
    full join other.headlines b using (figure, position)
    cross join lateral (select case when greatest(abs(a.value), abs(b.value)) < 100 then 3 else 0 end as digits) shown
    where figure not like 'share of %' and {ARE_TWO}
    order by position""",
    NEEDS_STUDY,
    "The network's shape is computed while the page is served, or by tubeflow compare.",
    {name: {"unit": "locale", "custom.width": 135} for name in ["This study", "The other", "Difference"]},
)
CATEGORIES = bars(
    "Shares of the categories",
    (12, 20),
    f"""
    select category as "Category", coalesce(a.share, 0) as "This study", coalesce(b.share, 0) as "The other"
    from (select category, videos / sum(videos) over () as share from analytics.category_stats) a
    full join (select category, videos / sum(videos) over () as share from other.category_stats) b using (category)
    where {ARE_TWO}
    order by greatest(a.share, b.share) desc, category
    limit 20""",
    NEEDS_STUDY,
    lying=True,
    unit="percentunit",
)
PANELS = [
    by_names(FIGURES),
    by_names(CATEGORIES),
    degrees("In-degrees of both", "in"),
    degrees("Out-degrees of both", "out"),
]

DASHBOARD = dashboard("compare", "Compare", "1m", OTHER, PANELS)
