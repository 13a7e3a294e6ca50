"""Turns a query as it is written here into one that Grafana can run.

`:name` stands for the value of a variable, and `{name}` for one of the pieces below. The schema `analytics` becomes
that of the chosen study, and `other` that of the study which it is compared with.
"""

import re
import textwrap
from pathlib import Path

PIECES = {
    # These two need the view `videos` as `v`. A crawled video has no title, so its id tells it from its channel's others.
    "title": """coalesce(v.title, video_id || coalesce(' by ' || v.channel, '')) as "Title", video_id as "Video\"""",
    "channel": 'coalesce(v.channel, v.channel_id) as "Channel", coalesce(v.channel_id, v.channel) as "Channel key"',
    "named channel": 'coalesce(channel, channel_key) as "Channel", channel_key as "Channel key"',
    "curve": 'analytics.dashboard_curve(video_id) as "Curve"',
    # Postgres works out a subquery once, and can then use an index.
    "this video": '(select analytics.dashboard_video(:video)) collate "C"',
    "this channel": '(select analytics.dashboard_channel(:channel)) collate "C"',
    "topic day": "(select analytics.dashboard_topic_day(:day))",
    "last day": "(select analytics.dashboard_last_day(:until))",
    "first day": "(select analytics.dashboard_last_day(:until) + 1 - nullif(:days, '')::integer)",
    "trending day": "(select analytics.dashboard_trending_day(:day, :region))",
}


def from_file(name: str) -> str:
    return (Path(__file__).parent / "queries" / f"{name}.sql").read_text(encoding="utf-8")


def for_grafana(query: str) -> str:
    """Comments are left out, since some releases of Grafana cut a query at one."""
    query = re.sub(r"^ *--.*\n", "", textwrap.dedent(query), flags=re.MULTILINE).strip()
    query = re.sub(r"\{([a-z ]+)\}", lambda piece: PIECES[piece[1]], query)
    # Percent-encoding leaves no quote in a value, so it stays a name.
    query = re.sub(r"\banalytics\.(?!studies\b)", '"${study_schema:percentencode}".', query)
    query = re.sub(r"\bother\.", '"${other_schema:percentencode}".', query)
    return re.sub(r"(?<![:\w']):([a-z]+)\b", r"tubeflow.decoded('${\1:percentencode}')", query)


def uses(query: str, variable: str) -> bool:
    """For a query that has been through `for_grafana`."""
    return f"${{{variable}:" in query


def columns_of(query: str) -> list[str]:
    """The names that it gives in quotes."""
    return list(dict.fromkeys(re.findall(r' as "([^"]+)"', query)))
