"""Memory under a long stream of expiring readings of the same videos, and the processor time of an idle pipeline."""

import datetime
import json
import os
import random
import time
from pathlib import Path

from bench.measure import require, show
from bench.product import Live, Product

VIDEOS = 2000
SECONDS = 150
KEEP_SECONDS = 10
IDLE_SECONDS = 20


def resident_mb(live: Live) -> float:
    return int(Path(f"/proc/{live.pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6


def processor_seconds(live: Live) -> float:
    user, system = Path(f"/proc/{live.pid}/stat").read_text().split()[13:15]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def send_round(live: Live, number: int, chance: random.Random) -> None:
    now = datetime.datetime.now(datetime.UTC)
    expiry = now + datetime.timedelta(seconds=KEEP_SECONDS)
    for video in range(VIDEOS):
        about = {"version": 1, "source": "steady", "video_id": f"video{video:06}"}
        about |= {"observed_at": now.isoformat(), "expires_at": expiry.isoformat()}
        related = [f"video{chance.randrange(2 * VIDEOS):06}" for _ in range(10)]
        live.stdin.write(json.dumps(about | {"topic": "statistics", "views": number * video}) + "\n")
        live.stdin.write(json.dumps(about | {"topic": "links", "related": related}) + "\n")
    live.stdin.flush()


def measure(product: Product) -> None:
    chance, memory = random.Random(1), []
    with product.live_from_nothing() as live:
        for number in range(SECONDS):
            start = time.monotonic()
            send_round(live, number, chance)
            memory.append(resident_mb(live))
            time.sleep(max(0, start + 1 - time.monotonic()))
        require(live.metric("expired_total") > VIDEOS * SECONDS, "the expired readings")
        middle, last = max(memory[SECONDS // 3 : 2 * SECONDS // 3]), max(memory[2 * SECONDS // 3 :])
        work = f"{2 * VIDEOS * SECONDS:,} expiring updates of {VIDEOS:,} videos"
        show(work, f"{middle:.0f} MB in the middle third, {last:.0f} MB in the last", f"{last / middle:.2f}")
        while live.rows("select from videos limit 1"):
            time.sleep(1)
        before = processor_seconds(live)
        time.sleep(IDLE_SECONDS)
        show("Idle", f"{(processor_seconds(live) - before) / IDLE_SECONDS:.2%} of a core")
