"""A Postgres server with the settings that `initdb` gives it, reached over TCP."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bench.kafka import free_address


def program(name: str) -> str:
    folders = [os.environ.get("TUBEFLOW_PG_BIN", ""), *map(str, Path("/usr/lib/postgresql").glob("*/bin"))]
    return shutil.which(name, path=os.pathsep.join([*filter(None, folders), os.environ["PATH"]])) or name


@contextmanager
def started() -> Iterator[str]:
    """Gives the URL of an empty database."""
    # Postgres does not run as root.
    user, address = "nobody" if os.getuid() == 0 else None, free_address()
    with tempfile.TemporaryDirectory() as folder:

        def call(name: str, *arguments: str) -> None:
            command = [program(name), "--pgdata", folder, *arguments]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        if user:
            shutil.chown(folder, user)
        call("initdb", "--username", "tubeflow", "--auth", "trust", "--encoding", "UTF8", "--locale", "C.UTF-8")
        call("pg_ctl", "start", "--log", "log", "--options", f"-p {address.split(':')[1]} -k {folder}")
        try:
            yield f"postgres://tubeflow@{address}/postgres"
        finally:
            call("pg_ctl", "stop", "--mode", "immediate")
