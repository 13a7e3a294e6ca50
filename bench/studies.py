"""What studies cost beside the whole: the time and the memory of a start, which builds them all."""

import shutil
from pathlib import Path

from bench.measure import Run, describe, require, run, show, typical
from bench.product import Product

PARTS = 10


def start(product: Product) -> Run:
    with product.live() as live:
        return Run(live.seconds_to_start, live.peak_gb())


def measure(product: Product, crawls: list[Path], scratch: Path, runs: int) -> None:
    product.load("replay", *crawls)
    tenths, empty = (Product(product.binary, scratch / name) for name in ["tenths", "empty"])
    parts: list[list[Path]] = [[] for _ in range(PARTS)]
    sizes = {crawl: sum(file.stat().st_size for file in crawl.iterdir()) for crawl in crawls}
    for crawl in sorted(crawls, key=sizes.__getitem__, reverse=True):
        min(parts, key=lambda part: sum(sizes[crawl] for crawl in part)).append(crawl)
    for copy in [tenths, empty]:
        run(["cp", "-a", product.data_dir, copy.data_dir])
    for number, part in enumerate(parts):
        run(tenths.command("study", "add", f"part{number}", *(f"--source={crawl}" for crawl in part)))
        run(empty.command("study", "add", f"part{number}", "--source", "nothing"))
    listed = run(tenths.command("study", "list", "--format", "csv")).stdout.splitlines()[1:]
    readings = int(product.overview().split()[1].split(",")[1])
    require(sum(int(line.split(",")[2]) for line in listed) >= readings, "the studies' readings")

    turns = [[start(each) for each in [product, tenths, empty]] for _ in range(runs)]
    whole, with_tenths, with_empty = (typical(each) for each in zip(*turns, strict=True))
    show("A start without studies", describe(whole))
    for work, figure in [("With ten studies of a tenth each", with_tenths), ("With ten empty studies", with_empty)]:
        time, memory = figure.seconds / whole.seconds - 1, figure.peak_gb / whole.peak_gb - 1
        show(work, describe(figure), f"They add {time:.2f} times the whole's time, and {memory:.2f} times its memory")
    for copy in [tenths, empty]:
        shutil.rmtree(copy.data_dir)
