"""What judging the alerts costs the writer after one reading: on a whole archive, and on its last tenth."""

import datetime
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from bench.measure import show
from bench.messages import observation
from bench.product import Live, Product

READINGS = 20
WATCHES = {"without a watch": [], "with a watched word": ["--alert-on", "minecraft"]}
# Longer than the pause after which a pipeline judges the alerts.
PAUSE_SECONDS = 1.5
NEWEST_READINGS = """
    select video_id, region, observed_at, views from readings
    where views > 0 and (video_id, region) in (select video_id, region from trending where category = 'All')
    order by observed_at desc, video_id, region limit %s
"""


def judgments(live: Live) -> Iterator[float]:
    """Reads trending videos again. The alerts are judged in a commit of their own, after that of the reading."""
    for video, region, at, views in live.rows(NEWEST_READINGS, READINGS):
        time.sleep(PAUSE_SECONDS)
        epoch, more_views = live.metric("epoch"), views + views // 50
        line = observation("statistics", video, at + datetime.timedelta(hours=1), region=region, views=more_views)
        live.stdin.write(line)
        live.stdin.flush()
        before = commit_seconds_at(live, epoch + 1)
        yield commit_seconds_at(live, epoch + 2) - before


def commit_seconds_at(live: Live, epoch: float) -> float:
    """Waits for the epoch, and gives the time of all commits until then."""
    while live.metric("epoch") < epoch:
        time.sleep(0.01)
    return live.metric("commit_seconds_sum")


def measure(product: Product, days: list[list[Path]], scratch: Path) -> None:
    """`days` has the files of each day, in their order."""
    recent = Product(product.binary, scratch / "recent-data")
    product.load("replay", *(file for day in days for file in day))
    recent.load("replay", *(file for day in days[-(len(days) // 10) :] for file in day))
    for work, flags in WATCHES.items():
        with product.live(*flags) as whole, recent.live(*flags) as tenth:
            pairs = list(zip(judgments(whole), judgments(tenth), strict=True))
        much, little = (median(seconds) for seconds in zip(*pairs, strict=True))
        show(
            f"Judging the alerts after one reading, {work}: all days against the last tenth, median of {len(pairs)}",
            f"{much * 1000:.1f} ms, against {little * 1000:.1f} ms",
            f"{much / little:.2f} times",
        )
