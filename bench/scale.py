"""Ten times the data: the crawls, and nine copies in which every id and uploader is another."""

import random
import shutil
import string
from pathlib import Path

from bench.measure import describe, require, run, show, typical
from bench.product import Product

COPIES = 10


def write_copy(crawl: Path, folder: Path, copy: int) -> None:
    letters = string.ascii_letters.encode()
    cipher = bytes.maketrans(letters, bytes(random.Random(copy).sample(letters, len(letters))))
    folder.mkdir(parents=True)
    for file in crawl.glob("[0-9]*.txt"):
        with file.open("rb") as lines, (folder / file.name).open("wb") as copied:
            for line in lines:
                fields = line.translate(cipher).split(b"\t")
                # The category stays.
                fields[3:4] = line.split(b"\t", 4)[3:4]
                copied.write(b"\t".join(fields))


def measure(product: Product, crawls: list[Path], scratch: Path, runs: int) -> None:
    def links() -> int:
        return int(run(product.command("query", "network", "--format", "csv")).stdout.split()[1].split(",")[1])

    for copy in range(1, COPIES):
        for crawl in crawls:
            write_copy(crawl, scratch / "copies" / f"copy{copy}" / crawl.name, copy)
    small, large = [], []
    for _ in range(runs):
        small.append(product.load("replay", *crawls))
        links_once = links()
        large.append(product.load("replay", *crawls, scratch / "copies"))
        require(abs(links() / links_once - COPIES) < 0.01, "the copies' links")
    once, tenfold = typical(small), typical(large)
    shutil.rmtree(scratch / "copies")
    show(
        f"Ten times {links_once:,} links",
        f"{describe(tenfold)}, against {describe(once)}",
        f"{tenfold.seconds / once.seconds:.1f} times the time, {tenfold.peak_gb / once.peak_gb:.1f} times the memory",
    )
