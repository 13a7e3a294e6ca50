"""The load through a Kafka broker on this machine, and the memory of a cluster."""

import os
import shutil
import socket
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from bench.measure import Run, describe, require, run, show, typical
from bench.product import Product


def free_address() -> str:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return f"127.0.0.1:{server.getsockname()[1]}"


@contextmanager
def broker(folder: Path) -> Iterator[str]:
    folder.mkdir()
    address, controller, log = free_address(), free_address(), folder / "log"
    (folder / "server.properties").write_text(
        "process.roles=broker,controller\nnode.id=1\nlog.dirs=data\ncontroller.listener.names=CONTROLLER\n"
        f"controller.quorum.voters=1@{controller}\nlisteners=PLAINTEXT://{address},CONTROLLER://{controller}\n"
        "offsets.topic.replication.factor=1\noffsets.topic.num.partitions=1\n"
    )
    java = ["java", "-Xmx1g", "-XX:+UseSerialGC", "-cp", f"{os.environ['TUBEFLOW_KAFKA_LIBS']}/*"]
    storage = ["kafka.tools.StorageTool", "format", "-t", "tubeflowtubeflowtubefA", "-c", "server.properties"]
    subprocess.run(java + storage, cwd=folder, check=True, capture_output=True)
    command = [*java, "kafka.Kafka", "server.properties"]
    with log.open("w") as output, subprocess.Popen(command, cwd=folder, stdout=output, stderr=output) as server:
        try:
            while "Kafka Server started" not in log.read_text():
                require(server.poll() is None, log.read_text())
                time.sleep(0.2)
            yield address
        finally:
            server.kill()


@dataclass
class Turn:
    published: Run
    alone: Run
    cluster: list[Run]


def take_turn(product: Product, crawls: Path, flags: list[str], overview: str) -> Turn:
    published = product.load("replay", crawls, *flags)
    alone = product.load("process", "--once", *flags)
    require(product.overview() == overview, "the overview, through Kafka")

    shutil.rmtree(product.data_dir)
    member = ["process", "--once", *flags, "--hosts", f"{free_address()},{free_address()}", "--workers", "1"]
    with ThreadPoolExecutor() as pool:
        cluster = list(pool.map(run, [product.command(*member, "--index", index) for index in "01"]))
    require(product.overview() == overview, "the overview, from a cluster")
    return Turn(published, alone, cluster)


def report(turns: list[Turn], baseline: Run, load: Run) -> None:
    published, alone = typical([turn.published for turn in turns]), typical([turn.alone for turn in turns])
    seconds = published.seconds + alone.seconds
    show(
        "First load through Kafka",
        f"{published.seconds:.1f} s to publish, then {describe(alone)}",
        f"{seconds / baseline.seconds:.2f} times the baseline, {seconds / load.seconds:.2f} times the first load",
    )
    both = [typical(runs) for runs in zip(*(turn.cluster for turn in turns), strict=True)]
    shares = " and ".join(f"{process.peak_gb / alone.peak_gb:.0%}" for process in both)
    peaks = " and ".join(f"{process.peak_gb:.2f}" for process in both)
    show("The same by two processes", f"{both[0].seconds:.1f} s, {peaks} GB", f"{shares} of one process's memory")
