"""The DuckDB job and each of the product's jobs on an archive of saved charts. They take turns."""

import os
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path

import duckdb

from bench import alert_cost
from bench.measure import Run, describe, require, run, show, typical
from bench.product import Live, Product

BASELINES = {"The baseline": "read_text", "The same job with `read_json`": "read_json"}
WORD = "minecraft"
# tubeflow reads a younger file again, since it might have changed within one tick of the file system's clock.
SETTLING_SECONDS = 4
# What tubeflow says, and what the baseline does.
ANSWERS = {
    "readings": (
        "select video_id, region, observed_at::date, max(views) from facts.observations where views >= 0 group by 1,2,3",
        "select video_id, region, day::date, views from readings",
    ),
    "videos": (
        "select video_id, channel_id, views from videos where views is not null",
        'select video_id, "channelId", views from videos',
    ),
    "daily top 10s": (
        "select day, region, rank, video_id from trending_daily where category = 'All'",
        "select day::date, region, rank, video_id from trending_daily where category is null",
    ),
    "channels": (
        "select channel_key, value from top_channels where (metric, category) = ('views', 'All')",
        "select channel_id, views from channels order by views desc limit 100",
    ),
}


def check(live: Live, baseline: Path) -> None:
    with duckdb.connect(baseline) as database:
        for what, (ours, theirs) in ANSWERS.items():
            rows = set(live.rows(ours))
            require(bool(rows) and rows == set(database.execute(theirs).fetchall()), what)
        # Where a video's latest record has no tags, tubeflow keeps those of an earlier one, and the baseline has none.
        tags = dict(database.execute("select tag, sum(videos) from tags group by tag").fetchall())
        top_tags = live.rows("select tag, videos from top_tags where category = 'All'")
        require(bool(top_tags) and all(abs(tags[tag] / videos - 1) < 0.01 for tag, videos in top_tags), "tags")


def take_turn(product: Product, folder: Path, days: list[list[Path]], scratch: Path) -> dict[str, Run]:
    """The last two days are outside the folder. One is added to it, and the other is handed over."""
    baseline, (added, handed) = scratch / "baseline.duckdb", days
    figures = {"First load": product.load("replay", folder)}
    for work, reader in BASELINES.items():
        baseline.unlink(missing_ok=True)
        figures[work] = run([sys.executable, "-m", "bench.archive_baseline", reader, folder, baseline])
    figures["The same folder again, with nothing new"] = run(product.command("replay", folder))
    found = figures["`search` for a word, first 100"] = run(
        product.command("search", WORD, "--limit", "100", "--format", "csv")
    )
    require(found.stdout.lower().count(WORD) >= 100, "the videos that were found")
    with product.live() as live:
        check(live, baseline)
    copies = [shutil.copy(file, folder) for file in added]
    figures["With one more day, no pipeline running"] = run(product.command("replay", folder))
    with product.live() as live:
        figures["One more day, handed to a running pipeline"] = run(product.command("replay", *handed))
        [(newest,)] = live.rows("select to_char(max(day), 'YYYYMMDD') from trending_daily")
        require(handed[0].stem.endswith(newest), "the newest day")
    for copy in copies:
        os.remove(copy)
    return figures


def unpack(archive: Path, folder: Path) -> Path:
    folder.mkdir()
    subprocess.run(["tar", "--extract", "--file", archive, "--directory", folder], check=True)
    return folder


def measure(product: Product, folder: Path, scratch: Path, runs: int) -> None:
    later = scratch / "later"
    later.mkdir()
    by_day = defaultdict(list)
    for file in folder.glob("*.json"):
        by_day[file.stem[-len("YYYYMMDD") :]].append(file)
    days = [[file.rename(later / file.name) for file in by_day[day]] for day in sorted(by_day)[-2:]]
    time.sleep(SETTLING_SECONDS)

    turns = [take_turn(product, folder, days, scratch) for _ in range(runs)]
    figures = {work: typical([turn[work] for turn in turns]) for work in turns[0]}
    fastest, usual = (figures[work].seconds for work in BASELINES)
    for work in BASELINES:
        show(work, describe(figures.pop(work)))
    for work, figure in figures.items():
        ratios = f"{figure.seconds / fastest:.3f} of the baseline, {figure.seconds / usual:.3f} with `read_json`"
        show(work, describe(figure) if work == "First load" else f"{figure.seconds:.2f} s", ratios)
    alert_cost.measure(product, [by_day[day] for day in sorted(by_day)[:-2]], scratch)
