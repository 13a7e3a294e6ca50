"""Times views, searches and patterns, each from the start of the command to its end."""

import time
from statistics import median

from bench.measure import require, run, show, typical
from bench.product import Live, Product

RUNS = 5
VIEWS = [
    "top_videos",
    "trending",
    "top_degrees",
    "top_influence",
    "top_channels",
    "top_engagement",
    "top_categories",
    "category_stats",
    "category_buckets",
    "category_influence",
    "degree_distribution",
    "degree_stats",
    "overview",
    "statistics",
    "correlations",
    "weekly_stats",
]
COMMANDS = {
    "A range search": ["search", "--category", "Music", "--length", "120..300", "--views", "10000.."],
    "A chain of three": ["pattern", "(a)->(b)->(c)"],
    "A triangle": ["pattern", "(a)->(b)->(c)->(a)"],
    "A shared target, with conditions": [
        "pattern",
        "(a)->(c)<-(b)",
        "--where",
        "a.category = 'Music' and c.views > 100000",
    ],
}


def measure(product: Product, live: Live, baseline: float) -> None:
    def report(work: str, seconds: float) -> None:
        show(work, f"{seconds * 1000:,.1f} ms", f"1/{baseline / seconds:,.0f} of the baseline")

    def seconds_to_read(view: str) -> float:
        start = time.perf_counter()
        require(bool(live.rows(f"select * from {view}")), f"{view} is empty")
        return time.perf_counter() - start

    views = {view: median(seconds_to_read(view) for _ in range(RUNS)) for view in VIEWS}
    slowest = max(views, key=views.__getitem__)
    report(f"A whole ranking or statistics view in SQL, median of {len(VIEWS)}", median(views.values()))
    report(f"The slowest of them, `{slowest}`", views[slowest])
    for work, arguments in COMMANDS.items():
        found = typical([run(product.command(*arguments, "--limit", "100", "--format", "csv")) for _ in range(RUNS)])
        require(found.stdout.count("\n") == 101, f"{work} has too few rows")
        report(f"{work}, first 100", found.seconds)
