"""Runs tubeflow and its peers on the same data, checks that they agree, and prints a table of figures."""

import argparse
import json
import sys
import tempfile
import zipfile
from pathlib import Path

from bench import kafka, pathway_peer, queries, scale, steady, tables, updates
from bench.measure import Run, require, run, show, typical
from bench.product import Live, Product

PARTS = ["crawls", "kafka", "pathway", "scale", "table", "steady"]


def check(live: Live, baseline: Run) -> None:
    answers = json.loads(baseline.stdout)
    degrees = live.rows("select degree, videos from degree_distribution where direction = 'in' and degree > 0")
    require([list(row) for row in degrees] == answers["in_degrees"], "in-degrees")
    most_viewed = live.rows("select video_id from top_videos where (metric, category) = ('views', 'All')")
    require([video for (video,) in most_viewed] == answers["most_viewed"], "the most viewed videos")
    # igraph runs until it converges, and tubeflow for 20 rounds.
    leaders = {video for (video,) in live.rows("select video_id from influence order by score desc limit 100")}
    require(len(leaders & set(answers["leaders"])) >= 95, "PageRank's top 100")


def crawls(product: Product, folder: Path, runs: int) -> None:
    # In turns, so that a slow spell of the machine falls on both.
    pairs = [
        (run([sys.executable, "-m", "bench.baseline", folder]), product.load("replay", folder)) for _ in range(runs)
    ]
    baseline, load = (typical(side) for side in zip(*pairs, strict=True))
    show("The baseline", f"{baseline.seconds:.1f} s, {baseline.peak_gb:.2f} GB")
    show(
        "First load",
        f"{load.seconds:.1f} s, {load.peak_gb:.2f} GB",
        f"{load.seconds / baseline.seconds:.2f} times the baseline",
    )
    with product.live() as live:
        check(live, baseline)
        restart = live.seconds_to_start
        show("Restart, until the next commit", f"{restart:.1f} s", f"{restart / load.seconds:.2f} times the first load")
        [(size, videos)] = live.rows("select pg_database_size(current_database()), videos from totals")
        show("Database", f"{size / 1e6:,.0f} MB", f"{size / videos:,.0f} bytes a video")
        queries.measure(product, live, baseline.seconds)
        updates.measure(live, baseline.seconds)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("crawls", type=Path, help="a folder of zipped crawls")
    parser.add_argument("--binary", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--runs", type=int, default=3, help="loads to take the median of")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--pathway-crawls", type=int, metavar="N", help="give Pathway only the first N crawls")
    parser.add_argument("--scale-crawls", type=int, metavar="N", help="multiply only the first N crawls by ten")
    arguments = parser.parse_args()
    archives = sorted(arguments.crawls.glob("*.zip"))
    if not archives:
        parser.error(f"there is no zip file in {arguments.crawls}")

    print("| Work | Figure | Ratio |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        product = Product(arguments.binary, scratch / "data")
        for archive in archives:
            with zipfile.ZipFile(archive) as opened:
                opened.extractall(scratch / "crawls")
        folder, only = scratch / "crawls", arguments.only
        each = sorted(folder.iterdir())
        if "crawls" in only:
            crawls(product, folder, arguments.runs)
        if "kafka" in only:
            kafka.measure(product, folder, scratch, product.load("replay", folder))
        if "pathway" in only:
            pathway_peer.measure(product, each[: arguments.pathway_crawls], scratch)
        if "scale" in only:
            scale.measure(product, each[: arguments.scale_crawls], scratch)
        if "table" in only:
            tables.measure(product, scratch)
        if "steady" in only:
            steady.measure(product)


main()
