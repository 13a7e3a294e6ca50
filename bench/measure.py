"""Times a program, and prints figures."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median


@dataclass
class Run:
    seconds: float
    peak_gb: float
    stdout: str = ""


def run(command: Sequence[str | Path]) -> Run:
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True)
        assert process.stdout
        stdout = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = status
        if status != 0:
            log.seek(0)
            raise SystemExit(f"{command[:2]} failed:\n{log.read()}")
    return Run(seconds, usage.ru_maxrss * 1024 / 1e9, stdout)


def cargo_bench(name: str) -> str:
    """Builds one of the benchmarks that are written in Rust, and returns the path of its program."""
    command = ["cargo", "bench", "--no-run", "--locked", "--workspace", "--bench", name, "--message-format", "json"]
    messages = run([*command, "--manifest-path", Path(__file__).parents[1] / "Cargo.toml"]).stdout.splitlines()
    built = (message for message in map(json.loads, messages) if message.get("executable"))
    return str(next(message["executable"] for message in built if message["target"]["name"] == name))


def typical(runs: Sequence[Run]) -> Run:
    return Run(median(run.seconds for run in runs), median(run.peak_gb for run in runs), runs[-1].stdout)


def describe(run: Run) -> str:
    return f"{run.seconds:.1f} s, {run.peak_gb:.2f} GB"


def show(work: str, figure: str, ratio: str = "") -> None:
    print(f"| {work} | {figure} | {ratio} |", flush=True)


def require(agrees: bool, what: str) -> None:
    if not agrees:
        raise SystemExit(f"the answers differ: {what}")
