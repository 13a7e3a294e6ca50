"""Whether a live change costs what it touches: the same change on top of much data, and on top of little."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from statistics import median

from bench import large_groups, long_histories
from bench.large_groups import Group
from bench.measure import show
from bench.product import Live, Product

# The seconds that one change took on top of much data, and that the next took on top of little.
Pair = tuple[float, float]

DAYS = 30
MANY_TITLES, FEW_TITLES = 40_000, 4_000
LARGE, SMALL = Group("giant", "US", 100_000), Group("pebble", "GB", 10)
GROUP_CHANGES = {
    "One new reading in a channel of {:,} videos": large_groups.channel_readings,
    "One new reading in a day's list of {:,} videos": large_groups.daily_list_readings,
    "One new title with a word that {:,} titles have": large_groups.new_titles,
    "One removed link to a target with {:,} in-links": large_groups.removed_links,
}
SAME_COST_GOAL = 1.5
TENFOLD_LOAD_GOAL = 12


def in_turns(much: Iterator[float], little: Iterator[float]) -> list[Pair]:
    """Each iterator makes its next change only when asked, so they alternate and a slow spell falls on both."""
    return list(zip(much, little, strict=True))


def compare_rounds(product: Product, scratch: Path) -> list[Pair]:
    """Two pipelines run side by side, each with its own database."""
    other = Product(product.binary, scratch / "other-data")
    long, short = long_histories.polled_rounds(product, scratch, DAYS), long_histories.polled_rounds(other, scratch, 1)
    return in_turns(long, short)


def compare_titles(product: Product) -> list[Pair]:
    return in_turns(long_histories.title_loads(product, MANY_TITLES), long_histories.title_loads(product, FEW_TITLES))


def compare_groups(product: Product, changes: Callable[[Live, Group], Iterator[float]]) -> list[Pair]:
    with product.live_from_nothing() as live:
        return in_turns(changes(live, LARGE), changes(live, SMALL))


def report(work: str, runs: Iterable[list[Pair]], goal: float) -> None:
    pairs = [pair for run in runs for pair in run]
    much, little = (median(seconds) for seconds in zip(*pairs, strict=True))
    show(
        f"{work}, median of {len(pairs)}",
        f"{much * 1000:,.1f} ms, against {little * 1000:,.1f} ms",
        f"{much / little:.2f} times; the goal is {goal}",
    )


def measure(product: Product, scratch: Path, runs: int) -> None:
    report(
        f"A round of {long_histories.VIDEOS} videos with {DAYS} days of 15-minute readings, against one day's",
        (compare_rounds(product, scratch) for _ in range(runs)),
        SAME_COST_GOAL,
    )
    report(
        f"Loading {MANY_TITLES:,} distinct titles of one video, against {FEW_TITLES:,}",
        (compare_titles(product) for _ in range(runs)),
        TENFOLD_LOAD_GOAL,
    )
    for work, changes in GROUP_CHANGES.items():
        report(
            f"{work.format(LARGE.size)}, against {SMALL.size}",
            (compare_groups(product, changes) for _ in range(runs)),
            SAME_COST_GOAL,
        )
