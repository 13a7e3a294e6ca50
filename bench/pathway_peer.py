"""tubeflow, with all its analyses and its database, beside Pathway with degrees and PageRank alone."""

import json
import os
import random
from pathlib import Path
from statistics import median

from bench import updates
from bench.measure import require, run, show
from bench.product import Product

CHANGES = 20


def measure(product: Product, crawls: list[Path], scratch: Path) -> None:
    load = product.load("replay", *crawls)
    links, changes, chance = scratch / "links.csv", scratch / "changes.json", random.Random(1)
    run(product.command("query", "links", "--raw", "--output", links))
    links.write_text(links.read_text().replace("source_id,target_id", "source,target", 1))
    with product.live() as live:
        [(count,)] = live.rows("select links from network")
        leaders = {video for (video,) in live.rows("select video_id from influence order by score desc limit 100")}
        # Spares Pathway sorting all ranks.
        [(lowest_leader,)] = live.rows(
            "select raw_rank / 2 ^ 30 from results.influence order by 1 desc offset 99 limit 1"
        )
        videos = [video for (video,) in live.rows(updates.WELL_LINKED)]
        chosen = chance.sample(videos, CHANGES + 1)
        # The first change waits while the pipe's format is recognised.
        _, *ours = [
            updates.seconds_until_shown(live, [updates.change(live, video, videos, chance)]) for video in chosen
        ]
    changes.write_text(json.dumps([count, lowest_leader, [[video, chance.sample(videos, 4)] for video in chosen[1:]]]))

    threads = f"PATHWAY_THREADS={os.cpu_count()}"
    job = run(["env", threads, os.environ["PATHWAY_PYTHON"], "-m", "bench.pathway_job", links, changes])
    theirs = json.loads(job.stdout)
    require(len(leaders & set(theirs["leaders"])) >= 95, "PageRank's top 100, beside Pathway")
    show(
        f"Load of {count:,} links beside Pathway",
        f"{load.seconds:.1f} s and {load.peak_gb:.2f} GB; Pathway {theirs['load']:.0f} s and {job.peak_gb:.1f} GB",
        f"{theirs['load'] / load.seconds:.1f} times faster",
    )
    mine, peer = median(ours), median(theirs["updates"])
    show(
        "One changed video there",
        f"{mine * 1000:.1f} ms; Pathway {peer * 1000:,.0f} ms",
        f"{peer / mine:.1f} times faster",
    )
