"""Changes the views and links of well-linked videos, and times how soon `influence` shows it."""

import random
from dataclasses import dataclass
from statistics import mean, median, quantiles

from bench.measure import show
from bench.product import Live

SINGLE_CHANGES = 300
BULK_CHANGES = 1000
BULKS = 3
WELL_LINKED = "select video_id from influence where in_degree >= 10 and out_degree >= 15 order by video_id"
STATE = """
select channel, category, views, array(select target_id from links where source_id = video_id order by 1)
from videos where video_id = %s
"""
SHOWS = "select from influence where video_id = %s and out_degree = %s and views = %s"

Change = tuple[str, tuple[str, int, int]]


@dataclass
class Timings:
    seconds: list[float]
    rows_each: float


def change(live: Live, video: str, others: list[str], chance: random.Random) -> Change:
    """A crawl line with more views and with five links replaced by four, and how `influence` will show it."""
    [(channel, category, views, links)] = live.rows(STATE, video)
    targets = set(chance.sample(links, len(links) - 5) + chance.sample(others, 4)) - {video}
    views += chance.randint(100, 10_000)
    line = "\t".join([video, channel or "", "0", category, "0", str(views), "4.5", "10", "5", *sorted(targets)])
    return line + "\n", (video, len(targets), views)


def seconds_until_shown(live: Live, changes: list[Change]) -> float:
    # Lines are committed in order, so the last one tells.
    return live.seconds_until("".join(line for line, _ in changes), SHOWS, *changes[-1][1])


def measure(
    live: Live, chance: random.Random, singles: int = SINGLE_CHANGES, bulks: int = BULKS
) -> tuple[Timings, Timings]:
    """Times this many single changes, and then this many changes in bulk."""
    videos = [video for (video,) in live.rows(WELL_LINKED)]
    chosen = iter(chance.sample(videos, 1 + singles + bulks * BULK_CHANGES))

    def timed(size: int, times: int) -> Timings:
        written = live.metric("result_rows_total")
        seconds = [
            seconds_until_shown(live, [change(live, next(chosen), videos, chance) for _ in range(size)])
            for _ in range(times)
        ]
        return Timings(seconds, (live.metric("result_rows_total") - written) / max(times, 1))

    # The first line of a pipe waits while its format is recognised.
    timed(1, 1)
    return timed(1, singles), timed(BULK_CHANGES, bulks)


def report(singles: list[Timings], bulks: list[Timings], baseline: float) -> None:
    def pooled(timings: list[Timings]) -> tuple[list[float], str]:
        rows = mean(part.rows_each for part in timings)
        return [seconds for part in timings for seconds in part.seconds], f", {rows:,.0f} rows written on average"

    def line(work: str, seconds: float, rows: str = "") -> None:
        show(work, f"{seconds * 1000:,.1f} ms{rows}", f"{baseline / seconds:,.1f} times sooner than the baseline")

    seconds, rows = pooled(singles)
    line(f"One changed video, median of {len(seconds)}", median(seconds), rows)
    line("One changed video, 99th percentile", quantiles(seconds, n=100)[-1])
    seconds, rows = pooled(bulks)
    line(f"{BULK_CHANGES:,} changed videos, median of {len(seconds)}", median(seconds), rows)
