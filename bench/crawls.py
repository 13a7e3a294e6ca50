"""The baseline and each of the product's jobs on the crawls. They take turns, so a slow spell falls on all of them."""

import json
import random
import sys
from dataclasses import dataclass
from pathlib import Path

from bench import kafka, queries, stock_server, updates
from bench.measure import Run, describe, require, run, show, typical
from bench.product import Live, Product


@dataclass
class Turn:
    baseline: Run
    load: Run
    on_stock_server: Run
    restart: Run
    singles: updates.Timings
    bulks: updates.Timings
    through_kafka: kafka.Turn


def check(live: Live, baseline: Run) -> None:
    answers = json.loads(baseline.stdout)
    degrees = live.rows("select degree, videos from degree_distribution where direction = 'in' and degree > 0")
    require([list(row) for row in degrees] == answers["in_degrees"], "in-degrees")
    most_viewed = live.rows("select video_id from top_videos where (metric, category) = ('views', 'All')")
    require([video for (video,) in most_viewed] == answers["most_viewed"], "the most viewed videos")
    # igraph runs until it converges, and tubeflow for 20 rounds.
    leaders = {video for (video,) in live.rows("select video_id from influence order by score desc limit 100")}
    require(len(leaders & set(answers["leaders"])) >= 95, "PageRank's top 100")


def take_turn(product: Product, folder: Path, brokers: str, number: int) -> Turn:
    load = product.load("replay", folder)
    overview = product.overview()
    baseline = run([sys.executable, "-m", "bench.baseline", folder])
    with stock_server.started() as url:
        on_stock_server = run([product.binary, "replay", folder, "--database-url", url])
        found = run([product.binary, "query", "overview", "--format", "csv", "--database-url", url])
        require(found.stdout == overview, "the overview on a stock server")
    with product.live() as live:
        restart = Run(live.seconds_to_start, live.peak_gb())
        check(live, baseline)
        singles, bulks = updates.measure(live, random.Random(number))
    through_kafka = kafka.take_turn(product, folder, ["--brokers", brokers, "--topic-prefix", f"{number}."], overview)
    return Turn(baseline, load, on_stock_server, restart, singles, bulks, through_kafka)


def measure(product: Product, folder: Path, scratch: Path, runs: int) -> None:
    with kafka.broker(scratch / "kafka") as brokers:
        turns = [take_turn(product, folder, brokers, number) for number in range(runs)]
    baseline = typical([turn.baseline for turn in turns])
    load = typical([turn.load for turn in turns])
    on_stock_server = typical([turn.on_stock_server for turn in turns])
    restart = typical([turn.restart for turn in turns])
    show("The baseline", describe(baseline))
    for work, each in [("First load", load), ("The same into a server with stock settings", on_stock_server)]:
        show(work, describe(each), f"{each.seconds / baseline.seconds:.2f} times the baseline")
    kafka.report([turn.through_kafka for turn in turns], baseline, load)
    show(
        "Restart, until the next commit",
        describe(restart),
        f"{restart.seconds / load.seconds:.2f} times the first load",
    )
    updates.report([turn.singles for turn in turns], [turn.bulks for turn in turns], baseline.seconds)

    product.load("replay", folder)
    with product.live() as live:
        [(size, videos)] = live.rows("select pg_database_size(current_database()), videos from totals")
        show("Database", f"{size / 1e6:,.0f} MB", f"{size / videos:,.0f} bytes a video")
        queries.measure(product, live, baseline.seconds)
