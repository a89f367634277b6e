"""A scratch installation, and the processes that run in it."""

import os
import pickle
import subprocess
import sys
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlsplit

import psycopg

from benchmarks.measure import seconds

ROOT = Path(__file__).resolve().parents[1]
METERED = ROOT / "benchmarks/metered.py"


@dataclass
class Installation:
    folder: Path
    environment: dict[str, str]
    database: str
    # Of the last process to end, with its children.
    peak_mb: float = field(default=0, init=False)
    cpu_seconds: float = field(default=0, init=False)

    @property
    def home(self) -> Path:
        return self.folder / "home"

    def command(self, *arguments: object) -> float:
        """Run a `windsite` command, and give the seconds that it took."""
        return seconds(lambda: self.run("windsite", *arguments))

    def run(self, module: str, *arguments: object) -> None:
        self._finish(self._start(module, *arguments))

    def call(self, function: str, *arguments: Any) -> Any:
        """Run `module.function` of this package in a fresh process, with Django set up."""
        letter = self.folder / f"{uuid.uuid4().hex}.pickle"
        letter.write_bytes(pickle.dumps((function, arguments)))
        self.run("benchmarks.inside", letter)
        return pickle.loads(letter.read_bytes())

    @contextmanager
    def running(self, module: str, *arguments: object) -> Iterator[None]:
        process = self._start(module, *arguments)
        try:
            yield
        finally:
            process.terminate()
            self._finish(process)

    def _start(self, module: str, *arguments: object) -> subprocess.Popen[bytes]:
        with (self.folder / "log").open("ab") as log:
            command = [sys.executable, METERED, sys.executable, "-m", module, *map(str, arguments)]
            return subprocess.Popen(
                command, cwd=self.folder, env=self.environment, stdout=subprocess.PIPE, stderr=log
            )

    def _finish(self, process: subprocess.Popen[bytes]) -> None:
        self.cpu_seconds, self.peak_mb = map(float, process.communicate()[0].split())
        if process.returncode:
            log = (self.folder / "log").read_text(errors="replace")
            raise RuntimeError(f"{process.args!r} failed:\n{log[-4000:]}")


@contextmanager
def scratch(postgres: str | None = None, redis: str | None = None) -> Iterator[Installation]:
    """On SQLite, or in a new database of the server at `postgres`. All is removed afterwards."""
    with TemporaryDirectory(prefix="windsite-benchmark-") as folder, ExitStack() as stack:
        theirs = ("WINDSITE_", "DATABASE_", "REDIS_", "EMAIL_", "DJANGO_", "PYTHON")
        environment = {k: v for k, v in os.environ.items() if not k.startswith(theirs)}
        environment["WINDSITE_HOME"] = str(Path(folder, "home"))
        environment["PYTHONPATH"] = str(ROOT)
        if postgres:
            environment["DATABASE_URL"] = stack.enter_context(_database(postgres))
        if redis:
            environment["REDIS_URL"] = redis
        site = Installation(Path(folder), environment, "PostgreSQL" if postgres else "SQLite")
        site.command("migrate")
        yield site


@contextmanager
def _database(server: str) -> Iterator[str]:
    name = f"windsite_benchmark_{uuid.uuid4().hex[:8]}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(server)._replace(path=f"/{name}").geturl()
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")
