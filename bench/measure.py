"""Times a program, and prints figures."""

import json
import os
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median


@dataclass
class Run:
    seconds: float
    peak_gb: float
    stdout: str = ""
    temporary_gb: float = 0.0


def most_in_temporary_files(pid: int, ended: threading.Event) -> int:
    """The peak, in bytes, of the files that the process has open and that have no name. It looks twice a second."""
    most = 0
    while not ended.wait(0.5):
        # A file may be closed during the look.
        with suppress(OSError):
            files = {file.st_ino: file for file in map(Path.stat, Path(f"/proc/{pid}/fd").iterdir())}
            most = max(most, sum(file.st_size for file in files.values() if file.st_nlink == 0))
    return most


def run(command: Sequence[str | Path]) -> Run:
    with tempfile.TemporaryFile("w+") as log, ThreadPoolExecutor(1) as other_thread:
        start, ended = time.perf_counter(), threading.Event()
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True)
        assert process.stdout
        temporary = other_thread.submit(most_in_temporary_files, process.pid, ended)
        try:
            stdout = process.stdout.read()
        finally:
            ended.set()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = status
        if status != 0:
            log.seek(0)
            raise SystemExit(f"{command[:2]} failed:\n{log.read()}")
    return Run(seconds, usage.ru_maxrss * 1024 / 1e9, stdout, temporary.result() / 1e9)


def cargo_bench(name: str) -> str:
    """Builds one of the benchmarks that are written in Rust, and returns the path of its program."""
    command = ["cargo", "bench", "--no-run", "--locked", "--workspace", "--bench", name, "--message-format", "json"]
    messages = run([*command, "--manifest-path", Path(__file__).parents[1] / "Cargo.toml"]).stdout.splitlines()
    built = (message for message in map(json.loads, messages) if message.get("executable"))
    return str(next(message["executable"] for message in built if message["target"]["name"] == name))


def typical(runs: Sequence[Run]) -> Run:
    seconds, peak_gb = median(run.seconds for run in runs), median(run.peak_gb for run in runs)
    return Run(seconds, peak_gb, runs[-1].stdout, median(run.temporary_gb for run in runs))


def describe(run: Run) -> str:
    on_disk = f", {run.temporary_gb:.2f} GB in temporary files" if run.temporary_gb >= 0.01 else ""
    return f"{run.seconds:.1f} s, {run.peak_gb:.2f} GB{on_disk}"


def show(work: str, figure: str, ratio: str = "") -> None:
    print(f"| {work} | {figure} | {ratio} |", flush=True)


def require(agrees: bool, what: str) -> None:
    if not agrees:
        raise SystemExit(f"the answers differ: {what}")
