"""Changes to videos that have been observed many times. Each function yields the seconds of one change at a time."""

import datetime
import itertools
import random
from collections.abc import Iterator
from pathlib import Path

from bench.measure import require
from bench.messages import NOON, after_noon, message, observation, seconds_to_commit, video_id
from bench.product import Product

VIDEOS = 200
ROUNDS = 20
ROUNDS_A_DAY = 96
# Polled observations carry an expiry. This one is so far off that nothing expires during the benchmark.
KEEP = datetime.timedelta(days=36_500)
PUBLISHED = NOON - datetime.timedelta(days=40)
CATEGORIES = ["Music", "Gaming", "Sports", "Entertainment", "Comedy"]
WORDS = ["harbour", "guitar", "winter", "garden", "football", "recipe", "journey", "castle", "robot", "island"]
TITLE_LOADS = 3


def descriptive_fields(number: int) -> dict[str, object]:
    chance = random.Random(number)
    return {
        "title": " ".join(chance.choices(WORDS, k=6)),
        "description": " ".join(chance.choices(WORDS, k=30)),
        "tags": chance.sample(WORDS, 5),
        "category": chance.choice(CATEGORIES),
        "channel": f"Channel {number // 2}",
        "channel_id": f"UC{number // 2}",
        "published_at": PUBLISHED,
        "length_seconds": chance.randint(30, 1200),
    }


CHART = {video_id("chart", number): descriptive_fields(number) for number in range(VIDEOS)}


def chart_round(number: int, rounds_before: int) -> tuple[str, dict[str, int]]:
    """The messages of one poll of the chart, and the views that they give each video. Round 0 is at noon.

    The readings depend on the round's number alone, so a short and a long history get the same new ones.
    """
    at = NOON + datetime.timedelta(days=1) / ROUNDS_A_DAY * number
    hours = (at - PUBLISHED) / datetime.timedelta(hours=1)
    chance, lines, views = random.Random(str(number)), [], {}
    for place, (video, fields) in enumerate(CHART.items()):
        # The noise reorders the trending lists. It is less than one round's gain, so views never fall.
        views[video] = int((1000 + 20 * place) * (hours + chance.random() / 5))
        counts = {"views": views[video], "likes": views[video] // 30, "comments": views[video] // 400}
        lines.append(observation("videos", video, at, expires_at=at + KEEP, **fields))
        lines.append(observation("statistics", video, at, expires_at=at + KEEP, region="US", on_chart=True, **counts))
    lines.append(message("sources", name="YouTube API", accepted=VIDEOS * (rounds_before + 1)))
    return "".join(lines), views


def polled_rounds(product: Product, scratch: Path, days: int) -> Iterator[float]:
    """A new reading of each video of a chart, on top of this many days of readings that end at noon."""
    history, stored = scratch / "history.jsonl", days * ROUNDS_A_DAY
    rounds = (chart_round(number, before) for before, number in enumerate(itertools.count(1 - stored)))
    with history.open("w") as file:
        file.writelines(lines for lines, _ in itertools.islice(rounds, stored))
    product.load("replay", history)
    history.unlink()
    with product.live() as live:
        for total, (lines, views) in enumerate(itertools.islice(rounds, 1 + ROUNDS), stored + 1):
            last = max(views)
            seconds = seconds_to_commit(live, lines, last, views[last])
            expected = [(VIDEOS * total, sum(views.values()))]
            require(live.rows("select readings, views from overview") == expected, "the overview after a round")
            # The first round is not counted, because it waits while the pipe's format is recognised.
            if total > stored + 1:
                yield seconds


def title_loads(product: Product, titles: int) -> Iterator[float]:
    """This many distinct titles of one video, sent to a pipeline that is already running on a new database."""
    video = video_id("titles", 0)
    texts = [f"Live from the harbour, part {number}" for number in range(1, titles + 1)]
    lines = "".join(observation("videos", video, after_noon(at), title=text) for at, text in enumerate(texts, 1))
    lines += observation("statistics", video, after_noon(titles), views=2)
    for _ in range(TITLE_LOADS):
        with product.live_from_nothing() as live:
            # The first line is not timed, because it waits while the pipe's format is recognised.
            seconds_to_commit(live, observation("statistics", video, NOON, views=1), video, 1)
            seconds = seconds_to_commit(live, lines, video, 2)
            require(live.rows("select title from videos") == [(texts[-1],)], "the latest title")
        yield seconds
