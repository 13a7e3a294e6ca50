"""What 50 rules cost a live change, which is timed in turns with and without them."""

import random
import time
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from statistics import median

from bench import updates
from bench.measure import require, run, show
from bench.product import Live, Product

RULES = 50
TURNS = 4
# Back to back the changes leave few pauses for a look. With pauses, some arrive while the rules are looked at.
PAUSES = {"back to back": (0.0, 250), "up to a second apart": (1.0, 40)}


def definition(number: int) -> list[str]:
    return [
        ["--new-leader"],
        ["--above", "views", f"{5 + number}M"],
        ["--above", "views_per_hour", f"{1 + number}k"],
        [f"select video_id, title, score from top_influence where rank <= {number}"],
        [f"select category from category_stats where videos > {number * 1000}"],
    ][number % 5]


def changes(live: Live, chosen: Iterable[str], videos: list[str], chance: random.Random, pause: float) -> list[float]:
    seconds = []
    for video in chosen:
        change = updates.change(live, video, videos, chance)
        time.sleep(chance.uniform(0, pause))
        seconds.append(updates.seconds_until_shown(live, [change]))
    return seconds


def measure(product: Product, crawls: list[Path]) -> None:
    product.load("replay", *crawls)
    chance = random.Random(1)
    seconds: dict[tuple[str, bool], list[float]] = {(pace, has): [] for pace in PAUSES for has in [False, True]}
    with product.live() as live:
        videos = [video for (video,) in live.rows(updates.WELL_LINKED)]
        # All changes have one date, so a video's second list of links would only tie with its first.
        unchanged = iter(chance.sample(videos, len(videos)))
        for has_rules in [False, True] * TURNS:
            for number in range(RULES if has_rules else 0):
                run(product.command("rule", "add", f"rule{number}", *definition(number)))
            for pace, (pause, count) in PAUSES.items():
                seconds[pace, has_rules] += changes(live, islice(unchanged, count), videos, chance, pause)
            looked = live.rows("select count(*) from rules where state = 'ok' and looks > 1")
            require(looked == [(RULES if has_rules else 0,)], "the rules that were looked at")
            live.database.execute("delete from facts.rules")
    for pace in PAUSES:
        none, some = (median(seconds[pace, has]) for has in [False, True])
        show(
            f"One changed video with {RULES} rules and with none, {pace}, median of {len(seconds[pace, True])}",
            f"{some * 1000:.1f} ms, against {none * 1000:.1f} ms",
            f"{some / none:.2f} times; the goal is 1.2",
        )
