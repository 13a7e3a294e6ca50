"""The load through a Kafka broker on this machine, and the memory of a cluster."""

import os
import shutil
import socket
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from bench.measure import Run, require, run, show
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


def measure(product: Product, crawls: Path, scratch: Path, load: Run) -> None:
    def totals() -> str:
        return run(product.command("query", "overview", "--format", "csv")).stdout

    expected = totals()
    with broker(scratch / "kafka") as address:
        published = product.load("replay", crawls, "--brokers", address)
        alone = product.load("process", "--once", "--brokers", address)
        require(totals() == expected, "the overview, through Kafka")
        seconds = published.seconds + alone.seconds
        figure = f"{published.seconds:.1f} s to publish, then {alone.seconds:.1f} s and {alone.peak_gb:.2f} GB"
        show("First load through Kafka", figure, f"{seconds / load.seconds:.2f} times the first load")

        shutil.rmtree(product.data_dir)
        flags = ["process", "--once", "--brokers", address, "--hosts", f"{free_address()},{free_address()}"]
        with ThreadPoolExecutor() as pool:
            both = list(pool.map(run, [product.command(*flags, "--workers", "1", "--index", index) for index in "01"]))
        require(totals() == expected, "the overview, from a cluster")
        shares = " and ".join(f"{process.peak_gb / alone.peak_gb:.0%}" for process in both)
        peaks = " and ".join(f"{process.peak_gb:.2f}" for process in both)
        show("The same by two processes", f"{both[0].seconds:.1f} s, {peaks} GB", f"{shares} of one process's memory")
