"""What is new."""

from dashboards.source.common import NEEDS_ALERTS, NEEDS_DATA, NEEDS_OUTPERFORMERS, NEEDS_SPEEDS
from dashboards.source.dashboard import dashboard
from dashboards.source.panels import bars, stat, table
from dashboards.source.sql import from_file

TOTALS = stat(
    "Totals",
    """
    select videos as "Videos", readings as "Readings", views as "Views", channels as "Channels", links as "Links"
    from analytics.overview where videos > 0""",
    NEEDS_DATA,
)
RISING = table(
    "Rising now",
    (10, 10),
    """
    select first_day::text as "Day", label as "Story", channels as "Channels", story_id as "Link story"
    from (
        select story_id from analytics.stories where last_day > (select max(last_day) - 4 from analytics.stories)
        order by score desc, story_id limit 12
    ) newest
    join analytics.stories using (story_id)
    order by score desc, story_id""",
    "This needs titles from more than a week. Replay daily charts, or keep polling.",
    "What far more channels took up than usual: the strongest stories of the latest days that have any.",
)
ALERTS = table(
    "Alerts",
    (14, 10),
    from_file("alerts") + "limit 100",
    NEEDS_ALERTS,
    "What was worth telling, the newest first. Alerts are about all data, whatever the study.",
)
RULES = table(
    "Your rules",
    (24, 6),
    """
    select
        name as "Name", state as "State", keys as "Rows now", alerts as "Alerts",
        to_char(looked_at at time zone 'UTC', 'YYYY-MM-DD HH24:MI') as "Last look", problem as "About"
    from analytics.rules
    order by state = 'ok', name""",
    "`tubeflow rule add` raises alerts on your own conditions.",
    "Each new row of a rule is an alert. A rule that is failing or slow raises none.",
    {"Last look": {"custom.width": 160}},
)
AHEAD = table(
    "Ahead of their channel",
    (24, 12),
    """
    select {title}, {channel}, {curve}, ratio as "Times the usual", round(v.views) as "Views", basis as "Basis"
    from analytics.outperformers v
    where views >= 100
    order by rank
    limit 10""",
    NEEDS_OUTPERFORMERS,
    "Recent uploads against their channel's earlier ones.",
    {"Basis": {"custom.width": 180}},
)
MOVERS = table(
    "Movers",
    (15, 11),
    from_file("movers"),
    NEEDS_SPEEDS,
    "The other videos that gained views fastest on the latest day.",
)
CATEGORIES = bars(
    "Videos by category",
    (9, 11),
    'select category as "Category", videos as "Videos" from analytics.category_stats order by videos desc limit 15',
    NEEDS_DATA,
    lying=True,
)

DASHBOARD = dashboard("overview", "Overview", "30s", [], [TOTALS, RISING, ALERTS, AHEAD, MOVERS, CATEGORIES, RULES])
