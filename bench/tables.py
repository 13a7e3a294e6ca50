"""Loads a generated table in the layout of the 113-country set, and a tenth of it, once each."""

import csv
import datetime
import itertools
import random
import string
from pathlib import Path

from bench.measure import require, run, show
from bench.product import Product

# Enough to take several epochs on 2 cores.
ROWS = 11_000_000
HEADER = [
    "title",
    "channel_name",
    "daily_rank",
    "snapshot_date",
    "country",
    "view_count",
    "like_count",
    "comment_count",
    "description",
    "video_id",
    "channel_id",
    "video_tags",
    "publish_date",
]
COUNTRIES = ["".join(letters) for letters in itertools.product("ABCDEFGHIJK", repeat=2)][:113]
CHART = 50
# Each day brings this many videos, and each stays for a week, in several countries. That gives about ten rows a video.
NEW_EACH_DAY = 560
ID_LETTERS = string.ascii_letters + string.digits + "_-"


def write(path: Path, rows: int) -> None:
    chance = random.Random(1)
    words = ["".join(chance.choices(string.ascii_lowercase, k=chance.randint(3, 9))) for _ in range(200_000)]
    zipf = list(itertools.accumulate(1 / rank for rank in range(1, len(words) + 1)))
    alive: list[tuple[str, ...]] = []

    def text(length: int, joint: str = " ") -> str:
        return joint.join(chance.choices(words, cum_weights=zipf, k=length))

    def video(day: datetime.date) -> tuple[str, ...]:
        channel = chance.randrange(40_000)
        link = f"\nhttps://youtu.be/{chance.choice(alive)[0]}" if alive and chance.random() < 0.3 else ""
        video_id = "".join(chance.choices(ID_LETTERS, k=11))
        return video_id, text(8), f"Channel {channel}", f"UC{channel}", text(110) + link, text(12, ", "), str(day)

    with path.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(HEADER)
        for number in range(-(-rows // (CHART * len(COUNTRIES)))):
            day = datetime.date(2020, 1, 1) + datetime.timedelta(number)
            alive = alive[-6 * NEW_EACH_DAY :] + [video(day) for _ in range(NEW_EACH_DAY)]
            for country, (rank, index) in (
                (country, place)
                for country in COUNTRIES
                for place in enumerate(chance.sample(range(len(alive)), CHART))
            ):
                video_id, title, channel, channel_id, description, tags, published = alive[index]
                views = (len(alive) - index) * (100 + sum(video_id.encode()) % 900)
                counts = [views, views // 30, views // 400]
                table.writerow(
                    [
                        title,
                        channel,
                        rank + 1,
                        day,
                        country,
                        *counts,
                        description,
                        video_id,
                        channel_id,
                        tags,
                        published,
                    ]
                )


def measure(product: Product, scratch: Path) -> None:
    seconds = []
    for wanted in (ROWS // 10, ROWS):
        path = scratch / "table.csv"
        write(path, wanted)
        load = product.load("replay", path)
        totals = run(product.command("query", "totals", "--format", "csv")).stdout.split()[1]
        _, rows, rejected = map(int, totals.split(","))
        require(rows >= wanted and rejected == 0, f"the table gave {totals}")
        # The first epoch is the rebuild of the empty database.
        epochs = run(product.command("sql", "select epoch - 1 from status", "--format", "csv")).stdout.split()[1]
        seconds.append(load.seconds)
        show(
            f"A trending table of {rows:,} rows, {path.stat().st_size / 1e9:.1f} GB",
            f"{load.seconds:.0f} s, {rows / load.seconds:,.0f} rows a second, {load.peak_gb:.2f} GB, epochs: {epochs}",
            f"{seconds[-1] / seconds[0]:.1f} times the tenth's time" if wanted == ROWS else "",
        )
        path.unlink()
