"""Runs tubeflow and its peers on the same data, checks that they agree, and prints a table of figures."""

import argparse
import subprocess
import tempfile
import zipfile
from pathlib import Path

from bench import (
    archive,
    crawls,
    dbsp_peer,
    engines,
    live_cost,
    pathway_peer,
    rule_cost,
    scale,
    steady,
    studies,
    tables,
)
from bench.measure import cargo_bench
from bench.product import Product

PARTS_ON_CRAWLS = ["crawls", "engines", "operators", "dbsp", "pathway", "scale", "studies", "rules"]
PARTS_ON_ARCHIVE = ["archive", "table"]
PARTS = [*PARTS_ON_CRAWLS, *PARTS_ON_ARCHIVE, "month", "months", "steady", "live"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("crawls", type=Path, help="a folder of zipped crawls")
    parser.add_argument("--archive", type=Path, help="a tar file of saved charts, named as in NAME_US_20240131.json")
    parser.add_argument("--binary", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--runs", type=int, default=3, help="runs to take the median of")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--engines-crawls", type=int, metavar="N", help="compare the engines on the first N crawls")
    parser.add_argument("--pathway-crawls", type=int, metavar="N", help="give Pathway only the first N crawls")
    parser.add_argument("--scale-crawls", type=int, metavar="N", help="multiply only the first N crawls by ten")
    arguments = parser.parse_args()
    needs_crawls = any(part in PARTS_ON_CRAWLS for part in arguments.only)
    zips = sorted(arguments.crawls.glob("*.zip")) if needs_crawls else []
    if needs_crawls and not zips:
        parser.error(f"there is no zip file in {arguments.crawls}")
    needs_archive = any(part in PARTS_ON_ARCHIVE for part in arguments.only)
    if arguments.only is not PARTS and needs_archive and not arguments.archive:
        parser.error("the parts `archive` and `table` need --archive")

    print("| Work | Figure | Ratio |\n|---|---|---|", flush=True)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        product = Product(arguments.binary, scratch / "data")
        for file in zips:
            with zipfile.ZipFile(file) as opened:
                opened.extractall(scratch / "crawls")
        folder, only, runs = scratch / "crawls", arguments.only, arguments.runs
        each = sorted(folder.iterdir()) if needs_crawls else []
        if "crawls" in only:
            crawls.measure(product, folder, scratch, runs)
        if "engines" in only:
            engines.measure(product, each[: arguments.engines_crawls], runs)
        if "operators" in only:
            subprocess.run([cargo_bench("operators"), folder], check=True)
        if "dbsp" in only:
            dbsp_peer.measure(product, each, scratch, runs)
        if "pathway" in only:
            pathway_peer.measure(product, each[: arguments.pathway_crawls], scratch, runs)
        if "scale" in only:
            scale.measure(product, each[: arguments.scale_crawls], scratch, runs)
        if "studies" in only:
            studies.measure(product, each, scratch, runs)
        if "rules" in only:
            rule_cost.measure(product, each)
        if needs_archive and arguments.archive:
            charts = archive.unpack(arguments.archive, scratch / "archive")
            if "table" in only:
                tables.measure(product, charts, scratch)
            if "archive" in only:
                archive.measure(product, charts, scratch, runs)
        if "month" in only:
            subprocess.run([cargo_bench("month")], check=True)
        if "months" in only:
            subprocess.run([cargo_bench("month"), "--long"], check=True)
        if "steady" in only:
            steady.measure(product)
        if "live" in only:
            live_cost.measure(product, scratch, runs)


main()
