"""A PostgreSQL and a Redis of the tests' own, on loopback.

`python -m tests.services.servers COMMAND...` runs a command with DATABASE_URL set to such a server.
"""

import os
import pwd
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest
import redis


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(condition, what, seconds=150):
    """Wait for something true, and return it. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.2)
    return found


class Postgres:
    def __init__(self, port):
        self.port = port

    def url(self, database="postgres"):
        return f"postgresql://windsite@127.0.0.1:{self.port}/{database}"

    def execute(self, query):
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(query)

    def answers(self):
        try:
            self.execute("SELECT 1")
        except psycopg.OperationalError:
            return False
        return True

    def new_database(self):
        name = f"d{uuid.uuid4().hex}"
        self.execute(f"CREATE DATABASE {name}")
        return self.url(name)


@contextmanager
def postgres():
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    initdb = debian[-1] if debian else shutil.which("initdb")
    if not initdb:
        pytest.skip("PostgreSQL's server programs are not installed")
    server = Postgres(free_port())
    with tempfile.TemporaryDirectory(prefix="windsite-postgres-") as folder:
        how = {"cwd": folder, "stdout": subprocess.DEVNULL}
        if os.geteuid() == 0:  # which PostgreSQL refuses to run as
            how["user"] = pwd.getpwnam("nobody").pw_uid
            os.chown(folder, how["user"], -1)
        cluster = ["--username=windsite", "--auth=trust", "--encoding=UTF8", "--no-locale"]
        subprocess.run([initdb, *cluster, "--no-sync", folder], check=True, **how)
        program = Path(initdb).resolve().with_name("postgres")
        options = ["-h", "127.0.0.1", "-p", str(server.port), "-k", "", "-c", "fsync=off"]
        with subprocess.Popen(
            [program, "-D", folder, *options], stderr=subprocess.DEVNULL, **how
        ) as process:
            try:
                eventually(server.answers, "PostgreSQL")
                yield server
            finally:
                process.send_signal(signal.SIGQUIT)


class Redis:
    """It keeps nothing on disk, so stopping it also loses its messages."""

    def __init__(self, folder):
        if not shutil.which("redis-server"):
            pytest.skip("Redis is not installed")
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)

    def start(self):
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(
            ["redis-server", *options], cwd=self.folder, stdout=subprocess.DEVNULL
        )
        eventually(self.answers, "Redis")

    def stop(self):
        self.process.kill()
        self.process.wait()

    def answers(self):
        try:
            return self.client.ping()
        except redis.ConnectionError:
            return False


if __name__ == "__main__":
    with postgres() as database:
        sys.exit(subprocess.call(sys.argv[1:], env={**os.environ, "DATABASE_URL": database.url()}))
