"""The two PageRank engines on the same crawls and the same changes. They take turns, so a slow spell falls on both."""

import random
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from bench import updates
from bench.measure import Run, describe, require, run, show, typical
from bench.product import Product

CHANGES = 100
INFLUENCE_DIGEST = "select md5(string_agg(i::text, ' ' order by video_id)) from analytics.influence i"


@dataclass
class Turn:
    load: Run
    influence_digest: str
    change_seconds: list[float]


def take_turn(product: Product, crawls: list[Path], engine: str, seed: int) -> Turn:
    flags = ["--pagerank-engine", engine]
    load = product.load("replay", *crawls, *flags)
    # The digest is taken before the next pipeline starts, because a start would mend wrong results.
    digest = run([*product.command("psql"), "--", "-XAtc", INFLUENCE_DIGEST]).stdout.strip()
    require(bool(digest), f"`influence` is empty with the {engine} engine")
    with product.live(*flags) as live:
        singles, _ = updates.measure(live, random.Random(seed), singles=CHANGES, bulks=0)
    return Turn(load, digest, singles.seconds)


def measure(product: Product, crawls: list[Path], runs: int) -> None:
    dense, differential = [], []
    for seed in range(runs):
        dense.append(take_turn(product, crawls, "dense", seed))
        differential.append(take_turn(product, crawls, "differential", seed))
        require(dense[-1].influence_digest == differential[-1].influence_digest, "`influence` of the two engines")

    dense_load, differential_load = (typical([turn.load for turn in turns]) for turns in (dense, differential))
    show("First load, dense engine", describe(dense_load))
    show(
        "First load, differential engine",
        describe(differential_load),
        f"{differential_load.seconds / dense_load.seconds:.1f} times the dense engine's time, "
        f"{differential_load.peak_gb / dense_load.peak_gb:.1f} times its memory",
    )
    dense_change, differential_change = (
        median(seconds for turn in turns for seconds in turn.change_seconds) for turns in (dense, differential)
    )
    show(f"One changed video, dense engine, median of {runs * CHANGES}", f"{dense_change * 1000:,.1f} ms")
    show(
        f"One changed video, differential engine, median of {runs * CHANGES}",
        f"{differential_change * 1000:,.1f} ms",
        f"{differential_change / dense_change:.1f} times the dense engine's time",
    )
