"""Drives the tubeflow binary over a private database."""

import re
import shutil
import subprocess
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import psycopg

from bench.measure import Run, run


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
    def live(self) -> Iterator[Live]:
        start = time.perf_counter()
        command = self.command("replay", "-", "--date", "2009-01-01", "--metrics-listen", "127.0.0.1:0")
        with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
            assert process.stdin and process.stderr
            url = process.stderr.readline().split()[-1]
            with self.connect(process) as database:
                live = Live(process.pid, process.stdin, database, url)
                while live.metric("epoch") < 1:
                    time.sleep(0.05)
                live.seconds_to_start = time.perf_counter() - start
                yield live
            process.stdin.close()
            process.stderr.read()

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
