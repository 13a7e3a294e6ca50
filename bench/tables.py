"""Loads one table in the layout of the 113-country set, and a tenth of it, once each.

It is made of copies of a real archive, for further countries and for earlier months, so its texts and the overlap of its charts
are the archive's. Each copy has ids of its own, and its own spelling of the rare words, so the vocabulary grows too.
"""

import itertools
import json
import re
import string
from collections import Counter, defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from bench.measure import describe, require, run, show
from bench.product import Product

ROWS = 5_000_000
HEADER = (
    b"title,channel_name,daily_rank,snapshot_date,country,view_count,like_count,comment_count,"
    b"description,video_id,channel_id,video_tags,publish_date\n"
)
COUNTRIES = ["".join(letters) for letters in itertools.product("ABCDEFGHIJK", repeat=2)][:113]
WORD = re.compile(r"([^\W\d_]+)")
# A word is rare if fewer distinct texts have it.
COMMON = 10
# It follows each rare word and each channel, and each copy puts other letters in its place.
MARK = "\x01"


class Entry(NamedTuple):
    title: str
    channel: str
    description: str
    tags: str
    video: str
    channel_id: str
    published: date
    clock: str
    counts: str


Charts = dict[date, dict[str, list[Entry]]]


def read(archive: Path) -> Charts:
    charts: Charts = defaultdict(dict)
    for file in sorted(archive.glob("*.json")):
        *_, region, day = file.stem.split("_")
        chart = charts[date.fromisoformat(day)][region] = []
        for item in json.loads(file.read_bytes()).get("items", []):
            about, counts = item["snippet"], item["statistics"]
            if "viewCount" not in counts:
                continue
            texts = about["title"], about["channelTitle"], about["description"], ", ".join(about.get("tags", []))
            published, clock = about["publishedAt"].split("T")
            numbers = ",".join(counts.get(count, "") for count in ["viewCount", "likeCount", "commentCount"])
            chart.append(Entry(*texts, item["id"], about["channelId"], date.fromisoformat(published), clock, numbers))
    return charts


def marked_cells(charts: Charts) -> dict[str, str]:
    texts = {text for day in charts.values() for chart in day.values() for entry in chart for text in entry[:4]}
    uses = Counter(word for text in texts for word in set(WORD.findall(text)))
    marked = {word: word + MARK for word, count in uses.items() if count < COMMON}

    def cell(text: str) -> str:
        parts: list[str] = WORD.split(text)
        return '"' + "".join([marked.get(part, part) for part in parts]).replace('"', '""') + '"'

    return {text: cell(text) for text in texts}


def rows(charts: Charts) -> Iterator[bytes]:
    """Without an end, and the newest day first, as the public table has them."""
    cells, regions = marked_cells(charts), sorted({region for day in charts.values() for region in day})
    span, letters = max(charts) - min(charts) + timedelta(1), string.ascii_letters
    for period, day in ((period, day) for period in itertools.count() for day in sorted(charts, reverse=True)):
        for place, country in enumerate(COUNTRIES):
            group, region = divmod(place, len(regions))
            copy, shift = period * -(-len(COUNTRIES) // len(regions)) + group, period * span
            ids = str.maketrans(letters, letters[copy:] + letters[:copy])
            for rank, entry in enumerate(charts[day].get(regions[region], []), 1):
                title, channel, description, tags = (cells[text] for text in entry[:4])
                row = (
                    f"{title},{channel},{rank},{day - shift},{country},{entry.counts},{description},"
                    f"{entry.video.translate(ids)},UC{entry.channel_id[2:].translate(ids)},{tags},"
                    f"{entry.published - shift}T{entry.clock}\n"
                )
                yield row.encode(errors="replace").replace(MARK.encode(), string.ascii_lowercase[copy % 26].encode())


def write(archive: Path, tenth: Path, whole: Path) -> None:
    with tenth.open("wb") as first, whole.open("wb") as second:
        for number, row in enumerate(itertools.chain([HEADER], itertools.islice(rows(read(archive)), ROWS))):
            second.write(row)
            if number <= ROWS // 10:
                first.write(row)


def measure(product: Product, archive: Path, scratch: Path) -> None:
    tables = {ROWS // 10: scratch / "tenth.csv", ROWS: scratch / "whole.csv"}
    # A child inherits its parent's peak of memory, so this process must stay small.
    with ProcessPoolExecutor(1) as other_process:
        other_process.submit(write, archive, *tables.values()).result()
    loads = []
    for wanted, path in tables.items():
        loads.append(load := product.load("replay", path))
        totals = run(product.command("query", "totals", "--format", "csv")).stdout.split()[1]
        videos, stored, rejected = map(int, totals.split(","))
        require(stored == wanted and rejected == 0, f"the table gave {totals}")
        further = (load.peak_gb - loads[0].peak_gb) * 1e6 / (ROWS - ROWS // 10)
        show(
            f"A trending table of {stored:,} rows and {videos:,} videos, {path.stat().st_size / 1e9:.1f} GB",
            describe(load),
            f"{further:.2f} KB for each further reading" if wanted == ROWS else "",
        )
        path.unlink()
