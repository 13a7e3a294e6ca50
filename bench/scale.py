"""Ten times the data: the crawls, and nine copies in which every id and uploader is another."""

import random
import shutil
import string
from pathlib import Path

from bench.measure import require, run, show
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


def measure(product: Product, crawls: list[Path], scratch: Path) -> None:
    def links() -> int:
        return int(run(product.command("query", "network", "--format", "csv")).stdout.split()[1].split(",")[1])

    once, links_once = product.load("replay", *crawls), links()
    for copy in range(1, COPIES):
        for crawl in crawls:
            write_copy(crawl, scratch / "copies" / f"copy{copy}" / crawl.name, copy)
    tenfold = product.load("replay", *crawls, scratch / "copies")
    require(abs(links() / links_once - COPIES) < 0.01, "the copies' links")
    shutil.rmtree(scratch / "copies")
    show(
        f"Ten times {links_once:,} links",
        f"{tenfold.seconds:.0f} s and {tenfold.peak_gb:.1f} GB, against {once.seconds:.1f} s and {once.peak_gb:.2f} GB",
        f"{tenfold.seconds / once.seconds:.1f} times the time, {tenfold.peak_gb / once.peak_gb:.1f} times the memory",
    )
