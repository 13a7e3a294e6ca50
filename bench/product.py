"""Drives the tubeflow binary over a private database."""

import re
import shutil
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import psycopg

from bench.measure import Run, run

PATIENCE_SECONDS = 600


@dataclass
class Live:
    """A pipeline that reads its stdin."""

    pid: int
    stdin: IO[str]
    database: psycopg.Connection[tuple[Any, ...]]
    metrics_url: str
    seconds_to_start: float = 0.0

    def metric(self, name: str) -> float:
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        found = re.search(rf"^tubeflow_{name} (\S+)$", opener.open(self.metrics_url).read().decode(), re.MULTILINE)
        assert found
        return float(found[1])

    def peak_gb(self) -> float:
        return int(Path(f"/proc/{self.pid}/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e9

    def rows(self, statement: str, *arguments: object) -> list[tuple[Any, ...]]:
        return self.database.execute(statement, arguments or None).fetchall()

    def seconds_until(self, lines: str, statement: str, *arguments: object) -> float:
        """Writes the lines to stdin, and times how long it takes until the statement gives a row."""
        start = time.perf_counter()
        self.stdin.write(lines)
        self.stdin.flush()
        while not self.rows(statement, *arguments):
            waited = time.perf_counter() - start
            if waited > PATIENCE_SECONDS:
                raise SystemExit(f"gave up waiting for a row from: {statement} {arguments}")
            # Asking takes a share of the cores, so the questions get rarer as the wait gets longer.
            time.sleep(max(0.0005, waited / 50))
        return time.perf_counter() - start


def metrics_url(process: subprocess.Popen[str], log: Path) -> str:
    """Waits for the line that names the address. It need not be the first, and may start with a time and a level."""
    while process.poll() is None:
        if found := re.search(r"metrics are at (\S+/metrics)", log.read_text()):
            return found[1]
        time.sleep(0.01)
    raise SystemExit(f"tubeflow has ended:\n{log.read_text()}")


@dataclass
class Product:
    binary: Path
    data_dir: Path

    def command(self, *arguments: str | Path) -> list[str | Path]:
        return [self.binary, *arguments, "--data-dir", self.data_dir]

    def load(self, *arguments: str | Path) -> Run:
        """From nothing: making, starting and stopping the database count too."""
        shutil.rmtree(self.data_dir, ignore_errors=True)
        return run(self.command(*arguments))

    def overview(self) -> str:
        return run(self.command("query", "overview", "--format", "csv")).stdout

    @contextmanager
    def live(self, *flags: str) -> Iterator[Live]:
        start = time.perf_counter()
        command = self.command("replay", "-", "--date", "2009-01-01", "--metrics-listen", "127.0.0.1:0", *flags)
        # The log goes to a file, because a pipe that nobody reads would fill up and stop the pipeline.
        with (
            tempfile.NamedTemporaryFile() as log,
            subprocess.Popen(command, stdin=subprocess.PIPE, stderr=log, text=True) as process,
        ):
            assert process.stdin
            url = metrics_url(process, Path(log.name))
            with self.connect(process) as database:
                live = Live(process.pid, process.stdin, database, url)
                while live.metric("epoch") < 1:
                    time.sleep(0.05)
                live.seconds_to_start = time.perf_counter() - start
                yield live

    @contextmanager
    def live_from_nothing(self) -> Iterator[Live]:
        shutil.rmtree(self.data_dir, ignore_errors=True)
        with self.live() as live:
            yield live

    def connect(self, process: subprocess.Popen[str]) -> psycopg.Connection[tuple[Any, ...]]:
        while process.poll() is None:
            try:
                return psycopg.connect(
                    host=str(self.data_dir / "postgres/server"),
                    user="tubeflow",
                    dbname="postgres",
                    options="-c search_path=analytics -c jit=off",
                    autocommit=True,
                )
            except psycopg.OperationalError:
                time.sleep(0.05)
        raise SystemExit("tubeflow has ended")
