"""Uploads over time, and the files that were loaded."""

from dashboards.source.common import COUNTING_CHANGES, NEEDS_DATA, NEEDS_LIKES, NEEDS_TITLES
from dashboards.source.dashboard import dashboard
from dashboards.source.panels import Panel, bars, curves, table

NEEDS_DATES = "This needs publication times. Replay a crawl or a full trending table, or poll."


def weekly(name: str, width: int, column: str, needs: str, unit: str = "short") -> Panel:
    query = f"""
        select week::timestamp at time zone 'UTC' as time, {column} as "{name}"
        from analytics.weekly_stats
        where $__timeFilter(week) and {column} is not null
        order by 1"""
    return curves(f"{name}, by the week of upload", (width, 9), query, needs, unit=unit, gap_days=15)


def chart_runs(title: str, measure: str) -> Panel:
    query = f"""
        select case when days < 20 then days::text else '20+' end as "Days", sum(videos) as "Videos"
        from analytics.chart_run_distribution
        where measure = '{measure}'
        group by 1
        order by min(days)"""
    return bars(
        title, (12, 8), query, "This needs chart appearances. Replay a trending table or API replies, or poll --chart."
    )


PANELS = [
    curves(
        "Uploads a day",
        (12, 9),
        """
        select day::timestamp at time zone 'UTC' as time, uploads as "Uploads"
        from analytics.daily_stats
        where $__timeFilter(day)
        order by 1""",
        NEEDS_DATES,
        gap_days=7,
    ),
    weekly("Views", 12, "views", NEEDS_DATES),
    weekly("Likes", 8, "likes", NEEDS_LIKES),
    weekly("Engagement", 8, "avg_engagement", NEEDS_DATES, "percentunit"),
    weekly("Sentiment", 8, "avg_sentiment", NEEDS_TITLES, "none"),
    chart_runs("Days from upload to a chart", "days_to_chart"),
    chart_runs("Days on a chart", "days_on_chart"),
    bars(
        "Hour of upload, UTC",
        (12, 8),
        """
        select hour || ':00' as "Hour", viral_share as "Viral", other_share as "Others"
        from analytics.upload_hours
        where exists (select from analytics.upload_hours where hour > 0)
        order by hour""",
        "This needs the time of day of publication. Replay a full trending table or API replies, or poll; crawls have only the day.",
        "A viral video has a million views or more.",
        unit="percentunit",
    ),
    table(
        "Viral videos and the rest",
        (12, 8),
        """
        select
            case when viral then 'Viral' else 'Others' end as "Group", videos as "Videos", round(avg_title_length) as "Title length",
            share_with_digits as "With digits", avg_sentiment as "Sentiment"
        from analytics.viral_comparison""",
        NEEDS_DATA,
    ),
    table(
        "Sources",
        (24, 8),
        'select source as "Source", accepted as "Accepted", rejected as "Rejected" from analytics.sources limit 500',
        NEEDS_DATA,
    ),
]

DASHBOARD = dashboard("time", "Time", "30s", [], PANELS, [COUNTING_CHANGES])
