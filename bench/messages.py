"""Writes the messages of docs/topics.md as JSON Lines, and times how soon a pipeline commits them."""

import datetime
import json

from bench.product import Live

# A poller names one source for its whole run.
SOURCE = "benchmark"
# The benchmark's "now". It leaves half a day for new readings before the day changes.
NOON = datetime.datetime(2024, 6, 30, 12, tzinfo=datetime.UTC)


def message(topic: str, **fields: object) -> str:
    envelope = {"version": 1, "topic": topic, "source": SOURCE}
    return json.dumps(envelope | fields, default=datetime.datetime.isoformat) + "\n"


def observation(topic: str, video: str, at: datetime.datetime, **fields: object) -> str:
    return message(topic, video_id=video, observed_at=at, **fields)


def video_id(name: str, number: int) -> str:
    """Ids with one name sort by their numbers."""
    return f"{name}{number:0{11 - len(name)}}"


def after_noon(seconds: int) -> datetime.datetime:
    return NOON + datetime.timedelta(seconds=seconds)


def seconds_to_commit(live: Live, lines: str, video: str, views: int) -> float:
    """Times the lines, whose last reading gives the video these views.

    Lines are committed in order, so that reading tells when all are. Looking it up costs the same however much is
    stored, which is not true of every view. The caller checks the other results afterwards, outside the timing.
    """
    return live.seconds_until(lines, "select from videos where video_id = %s and views = %s", video, views)
