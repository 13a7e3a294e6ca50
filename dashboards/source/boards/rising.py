"""A day's topics, their curves and their videos."""

from dashboards.source.common import COUNTING_CHANGES, NEEDS_ALERTS, alerts_where
from dashboards.source.dashboard import choice, dashboard, text_box
from dashboards.source.panels import curves, table
from dashboards.source.sql import from_file

NOTHING_RISES = "Nothing rises on this day."
OF_THE_DAY = "(t.region, t.day) = (:region, {topic day})"

VARIABLES = [
    choice(
        "region", "Region", "select region from analytics.topic_days group by region order by region <> 'All', region"
    ),
    choice("day", "Day", from_file("topic_days")),
    text_box("topic", "Topic"),
    text_box("terms", "Terms to compare, between commas"),
]
PANELS = [
    table(
        "About this day",
        (24, 3),
        from_file("about_this_day"),
        "Topics need titles and publication times. Replay a trending table or API replies, or poll; crawls have no titles.",
    ),
    table(
        "Rising topics",
        (24, 11),
        f"""
        select
            topic as "Topic", channels as "Channels", expected as "Usual", round(score) as "Score",
            coalesce(title, video_id) as "Title", video_id as "Video", region as "Link region", day::text as "Link day",
            (select label from analytics.stories where story_id = s.story_id) as "Story", story_id as "Link story"
        from analytics.topics t
        join (select day, region, topic, story_id from analytics.story_topics) s using (day, region, topic)
        where {OF_THE_DAY}
        order by rank""",
        NOTHING_RISES,
        "Subjects that far more channels took up on this day than the four weeks before would suggest.",
    ),
    curves(
        "Their curves",
        (9, 10),
        f"""
        select day::timestamp at time zone 'UTC' as time, term as metric, share as "Share"
        from analytics.term_trend(
            array(select term from analytics.topics t where {OF_THE_DAY} and rank <= 5 order by rank),
            array[:region], {{topic day}} - 28, {{topic day}} + 7
        ) with ordinality
        order by ordinality""",
        NOTHING_RISES,
        "The share of each day's channels that used the strongest term of the first five topics.",
        unit="percentunit",
        gap_days=7,
    ),
    table(
        "Videos of the topic",
        (15, 10),
        """
        select {title}, {channel}, views as "Views"
        from analytics.topic_videos v
        where (region, day, topic) = (:region, {topic day}, (select analytics.dashboard_topic(:region, {topic day}, :topic)))
        limit 200""",
        "No such topic rises on this day, at least not any more. Choose one of those above.",
    ),
    table(
        "Day by day",
        (9, 10),
        """
        select day::text as "Day", string_agg(topic, ' · ' order by rank) as "Topics", region as "Link region", day::text as "Link day"
        from analytics.topics
        where region = :region and rank <= 3 and day between {topic day} - 30 and {topic day} + 3
        group by region, day
        order by day desc""",
        "No day around this one has a topic.",
        "The first three topics of the days around this one.",
    ),
    curves(
        "Terms over time",
        (15, 10),
        """
        select day::timestamp at time zone 'UTC' as time, term as metric, share as "Share"
        from analytics.term_trend(
            array(select trim(term) from unnest(string_to_array(:terms, ',')) term where trim(term) <> ''), array[:region]
        ) with ordinality
        where 10 * of_channels >= (select max(channels) from analytics.topic_days where region = :region)
        order by ordinality""",
        "Type one or more terms into the box above.",
        "The share of each day's channels that used your terms. Days with under a tenth of the busiest day's channels are left out.",
        unit="percentunit",
        gap_days=7,
    ),
    table(
        "Local hits",
        (24, 10),
        """
        select region as "Region", chart_rank as "Place", {title}, regions as "Regions"
        from analytics.local_hits v
        where day = {topic day} and category = 'All' and (region = :region or :region = 'All' and rank = 1)
        order by region, rank""",
        "This needs the charts of at least two regions on this day, with their ranks. Replay API replies, or poll --chart.",
        "High on one region's chart, and on few others. All shows the first of each region.",
    ),
    table(
        "Alerts up to this day",
        (24, 11),
        from_file("alerts")
        + "where at < ({topic day} + 4)::timestamp at time zone 'UTC' and ('All' in (region, :region) or region = :region)\nlimit 50",
        NEEDS_ALERTS,
        "A topic's alert may come up to three days after it.",
    ),
]
ALERTS = alerts_where("kind in ('rising_topic', 'watched') and region in (:region, 'All')")

DASHBOARD = dashboard("rising", "Rising", "1m", VARIABLES, PANELS, [COUNTING_CHANGES, ALERTS])
