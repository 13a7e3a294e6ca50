"""Degrees and 20 rounds of PageRank in Pathway. Loads a CSV file of links, then adds links to one video at a time.

Run as a program, in an environment of its own. Prints its times, its in-degrees and its highest videos as JSON.
"""

import json
import os
import sys
import threading
import time
from typing import Any

import pathway as pw

ONE = 1_000_000
LINK = pw.schema_from_types(source=str, target=str)


def analyse(links: Any) -> Any:
    ends = links.select(video=links.source, inward=0, outward=1).concat_reindex(
        links.select(video=links.target, inward=1, outward=0)
    )
    nodes = ends.groupby(ends.video).reduce(
        ends.video, inward=pw.reducers.sum(ends.inward), outward=pw.reducers.sum(ends.outward)
    )
    edges = links.select(source=nodes.pointer_from(links.source), target=nodes.pointer_from(links.target))
    ranks = nodes.with_columns(rank=ONE)
    for _ in range(20):
        sent = edges.join(ranks, edges.source == ranks.id).select(edges.target, share=ranks.rank // ranks.outward)
        received = sent.groupby(id=sent.target).reduce(rank=pw.reducers.sum(sent.share) * 85 // 100 + ONE * 15 // 100)
        ranks = nodes.with_columns(rank=ONE * 15 // 100).update_cells(received.promise_universe_is_subset_of(nodes))
    return ranks


def main(path: str, changes_path: str) -> None:
    start, settled = time.perf_counter(), threading.Condition()
    with open(changes_path) as file:
        links_at_start, lowest_leader, changes = json.load(file)
    state: dict[str, Any] = {}

    def seconds_until(links: int, since: float) -> float:
        with settled:
            settled.wait_for(lambda: state.get("links") == links)
        return time.perf_counter() - since

    class Changes(pw.io.python.ConnectorSubject):  # type: ignore[misc]
        def run(self) -> None:
            load, links, updates = seconds_until(links_at_start, start), links_at_start, []
            degrees, leaders = state["degrees"], [video for _, video in state["high"][-100:]]
            for source, targets in changes:
                since, links = time.perf_counter(), links + len(targets)
                for target in targets:
                    self.next(source=source, target=target)
                self.commit()
                updates.append(seconds_until(links, since))
            print(json.dumps({"load": load, "updates": updates, "degrees": degrees, "leaders": leaders}), flush=True)
            os._exit(0)

    def on_change(key: object, row: dict[str, Any], time: int, is_addition: bool) -> None:
        if is_addition:
            with settled:
                state.update(row)
                settled.notify_all()

    stored = pw.io.csv.read(path, schema=LINK, mode="static")
    ranks = analyse(stored.concat_reindex(pw.io.python.read(Changes(), schema=LINK, autocommit_duration_ms=10)))
    counts = ranks.groupby(ranks.inward).reduce(ranks.inward, videos=pw.reducers.count())
    degrees = counts.reduce(
        links=pw.reducers.sum(counts.inward * counts.videos),
        degrees=pw.reducers.sorted_tuple(pw.make_tuple(counts.inward, counts.videos)),
    )
    high = ranks.filter(ranks.rank > int(0.9 * ONE * lowest_leader)).select(
        entry=pw.make_tuple(pw.this.rank, pw.this.video)
    )
    highest = high.reduce(high=pw.reducers.sorted_tuple(high.entry))
    pw.io.subscribe(degrees.join(highest).select(*pw.left, *pw.right), on_change)
    pw.run(monitoring_level=pw.MonitoringLevel.NONE)


if __name__ == "__main__":
    main(*sys.argv[1:])
