"""tubeflow's whole pipeline, and its dataflow alone, beside dbsp with degrees, top videos and PageRank alone."""

import json
import random
from pathlib import Path
from statistics import median
from typing import Any

from bench import updates
from bench.measure import Run, cargo_bench, describe, require, run, show, typical
from bench.product import Live, Product

CHANGES = 200
# Each video's current state as a line of a crawl.
LINES = """
select concat_ws(
    E'\\t', video_id, coalesce(channel, ''), 0, category, 0, views, 4.5, 10, 5,
    (select string_agg(target_id, E'\\t') from links where source_id = video_id)
)
from videos where views is not null
"""
ANSWERS = {
    "in_degrees": "select degree, videos from degree_distribution where direction = 'in' and degree > 0",
    "top": "select video_id from top_videos where metric = 'views' and category <> 'All'",
    "leaders": "select video_id, raw_rank from results.influence order by raw_rank desc, video_id limit 100",
}


def build_peer(target: Path) -> Path:
    manifest = Path(__file__).parent / "dbsp/Cargo.toml"
    run(["cargo", "build", "--release", "--locked", "--manifest-path", manifest, "--target-dir", target])
    return target / "release/dbsp-peer"


def write(path: Path, lines: list[str]) -> Path:
    path.parent.mkdir(parents=True)
    path.write_text("".join(lines))
    return path


def check(live: Live, answers: dict[str, Any]) -> None:
    for what, statement in ANSWERS.items():
        theirs = [tuple(row) if isinstance(row, list) else (row,) for row in answers[what]]
        require(bool(theirs) and sorted(live.rows(statement)) == sorted(theirs), f"{what}, beside dbsp")


def measure(product: Product, crawls: list[Path], scratch: Path, runs: int) -> None:
    peer = build_peer(product.binary.parents[1] / "tools/dbsp")
    product.load("replay", *crawls)
    with product.live() as live:
        chance, well_linked = random.Random(1), [video for (video,) in live.rows(updates.WELL_LINKED)]
        changes = [updates.change(live, video, well_linked, chance) for video in chance.sample(well_linked, CHANGES)]
        # The folders' names date the lines.
        videos = write(scratch / "dbsp/081231/0.txt", [line + "\n" for (line,) in live.rows(LINES)])
        changed = write(scratch / "dbsp/090101/0.txt", [line for line, _ in changes])

    loads: dict[str, list[Run]] = {"dbsp": [], "The dataflow alone": [], "The whole pipeline": []}
    seconds: dict[str, list[float]] = {who: [] for who in loads}

    def timed_by_itself(who: str, program: str | Path) -> Any:
        job = run([program, videos, changed])
        answers = json.loads(job.stdout)
        loads[who].append(Run(answers["load"], job.peak_gb))
        seconds[who] += answers["changes"]
        return answers

    for _ in range(runs):
        answers = timed_by_itself("dbsp", peer)
        timed_by_itself("The dataflow alone", cargo_bench("dataflow"))
        loads["The whole pipeline"].append(product.load("replay", videos.parent))
        with product.live() as live:
            check(live, answers)
            seconds["The whole pipeline"] += [updates.seconds_until_shown(live, [change]) for change in changes]
    for who, its_loads in loads.items():
        load, change = typical(its_loads), median(seconds[who])
        ratios = typical(loads["dbsp"]).seconds / load.seconds, median(seconds["dbsp"]) / change
        show(
            f"{who}: load, and one changed video",
            f"{describe(load)}; {change * 1000:.2f} ms",
            "{:.2f} and {:.2f} times dbsp's speed".format(*ratios),
        )
