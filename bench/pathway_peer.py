"""tubeflow, with all its analyses and its database, beside Pathway with degrees and PageRank alone."""

import json
import os
import random
from pathlib import Path
from statistics import median

from bench import updates
from bench.measure import Run, describe, require, run, show, typical
from bench.product import Product

CHANGES = 20


def measure(product: Product, crawls: list[Path], scratch: Path, runs: int) -> None:
    load = typical([product.load("replay", *crawls) for _ in range(runs)])
    links, changes, chance = scratch / "links.csv", scratch / "changes.json", random.Random(1)
    run(product.command("query", "links", "--raw", "--output", links))
    links.write_text(links.read_text().replace("source_id,target_id", "source,target", 1))
    with product.live() as live:
        [(count,)] = live.rows("select links from network")
        leaders = {video for (video,) in live.rows("select video_id from influence order by score desc limit 100")}
        degrees = live.rows("select degree, videos from degree_distribution where direction = 'in' order by degree")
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
    command = ["env", threads, os.environ["PATHWAY_PYTHON"], "-m", "bench.pathway_job"]
    jobs = [run([*command, links, changes]) for _ in range(runs)]
    answers = [json.loads(job.stdout) for job in jobs]
    require(all(len(leaders & set(each["leaders"])) >= 95 for each in answers), "PageRank's top 100, beside Pathway")
    require(all(list(map(tuple, each["degrees"])) == degrees for each in answers), "in-degrees, beside Pathway")
    theirs = Run(median(each["load"] for each in answers), typical(jobs).peak_gb)
    show(
        f"Load of {count:,} links beside Pathway",
        f"{describe(load)}; Pathway {describe(theirs)}",
        f"{theirs.seconds / load.seconds:.1f} times faster",
    )
    mine, peer = median(ours), median(seconds for each in answers for seconds in each["updates"])
    show(
        "One changed video there",
        f"{mine * 1000:.1f} ms; Pathway {peer * 1000:,.0f} ms",
        f"{peer / mine:.1f} times faster",
    )
