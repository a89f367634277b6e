"""A whole installation, in processes of its own, and the handles that a test pulls."""

import email
import email.policy
import json
import os
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

import httpx
import psycopg
import yaml
from aiosmtpd.controller import Controller

from tests.services.servers import eventually, free_port

ROOT = Path(__file__).resolve().parents[2]
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
# Each province has one station and one subscriber, all three known by the same code.
SET_UP = """
from reports.models import Schedule, Subscriber
from stations.models import Province, Station
from windsite.accounts.roles import make_user
from windsite.models import Token
for code in {codes}:
    province = Province.objects.create(name=code)
    Station.objects.create(code=code, name=code, province=province, elevation=1000)
    Subscriber.objects.create(province=province, address=code + "@example.org")
Schedule.objects.update(monthly={monthly})
print(Token(user=make_user("clerk", None, "data entry"), name="tests").issue())
"""


class Site:
    def __init__(self, folder, database_url="", redis=None):
        self.home, self.controls, self.log = folder / "home", folder / "controls", folder / "log"
        self.controls.mkdir(parents=True)
        self.database_url, self.redis, self.port = database_url, redis, free_port()
        self.processes, self.mail = {}, []
        self.mail_server = Controller(self, hostname="127.0.0.1", port=free_port())
        self.environment = os.environ | {
            "DJANGO_SETTINGS_MODULE": "tests.services.settings",
            "PYTHONPATH": str(ROOT),
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "PORT": str(self.port),
            "WEB_CONCURRENCY": "1",
            "WINDSITE_TEST_CONTROLS": str(self.controls),
            "WINDSITE_HOME": str(self.home),
            "WINDSITE_SMTP_URL": f"smtp://127.0.0.1:{self.mail_server.port}",
            "DATABASE_URL": database_url,
            "REDIS_URL": redis.url if redis else "",
        }
        self.api = httpx.Client(
            base_url=f"http://127.0.0.1:{self.port}/api/v1", timeout=120, trust_env=False
        )
        self.set_clock(datetime(2024, 5, 1, 12, tzinfo=UTC))

    def __enter__(self):
        self.mail_server.start()
        return self

    def __exit__(self, *_error):
        if serve := self.processes.get("serve"):
            serve.terminate()  # its children are in groups of their own
            serve.wait()
        for name in list(self.processes):
            self.kill(name)
        self.mail_server.stop()
        self.api.close()

    async def handle_DATA(self, _server, _session, envelope):
        self.mail.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    # Processes

    def run(self, *command, check=True):
        done = subprocess.run(
            command, env=self.environment, cwd=self.controls, capture_output=True, text=True
        )
        assert not (check and done.returncode), done.stderr
        return done

    def set_up(self, codes, monthly=True):
        script = SET_UP.format(codes=codes, monthly=monthly)
        key = self.run("windsite", "shell", "--no-imports", "-c", script).stdout.strip()
        self.api.headers["Authorization"] = f"Bearer {key}"

    def start(self, name, command=None, **environment):
        """By default with the command that docker-compose.yml gives the service of this name."""
        loopback = {"0.0.0.0:8000": f"127.0.0.1:{self.port}"}
        with self.log.open("ab") as log:
            self.processes[name] = subprocess.Popen(
                [loopback.get(word, word) for word in command or COMPOSE[name]["command"]],
                env=self.environment | environment,
                cwd=self.controls,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def kill(self, name):
        process = self.processes.pop(name)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def health(self):
        with suppress(httpx.TransportError):
            return self.api.get(f"http://127.0.0.1:{self.port}/health").json()
        return {}

    def wait_until_healthy(self):
        eventually(lambda: self.health().get("status") == "ok", "every process to be up")

    # The clock and the traps

    def set_clock(self, moment):
        self.clock_offset = moment - datetime.now(UTC)
        self._control("clock", str(self.clock_offset.total_seconds()))

    def move_clock(self, **span):
        self.set_clock(datetime.now(UTC) + self.clock_offset + timedelta(**span))

    def hold(self, point):
        """Make the next worker to reach the point wait there."""
        self._control(f"hold-{point}", "")

    @contextmanager
    def held(self):
        """Gives the process that waits at a point, and lets it go on afterwards."""
        held = self.controls / "held"
        eventually(held.exists, "a worker to reach the trap")
        try:
            yield int(held.read_text())
        finally:
            held.unlink()

    @contextmanager
    def trap(self, name, text=""):
        self._control(name, text)
        try:
            yield
        finally:
            (self.controls / name).unlink()

    def _control(self, name, text):
        (self.controls / "next").write_text(text)
        (self.controls / "next").replace(self.controls / name)

    # Data in and out

    def post(self, name, content):
        response = self.api.post("/uploads", files={"file": (name, content)})
        assert response.status_code == 202, response.text

    def drop(self, name, content):
        (self.home / "inbox").mkdir(exist_ok=True)
        (self.home / "inbox" / name).write_bytes(content)

    def sql(self, query):
        if self.database_url:
            connection = psycopg.connect(self.database_url, autocommit=True)
        else:
            connection = sqlite3.connect(self.home / "windsite.sqlite3", 120, isolation_level=None)
        with closing(connection):
            cursor = connection.execute(query)
            return cursor.fetchall() if cursor.description else []

    def rows(self, table, code, columns="*", owner="station"):
        """The rows of a table that belong to the station, or province, of this code."""
        owner_id = f"SELECT id FROM stations_{owner} WHERE name = '{code}'"
        return self.sql(f"SELECT {columns} FROM {table} WHERE {owner}_id = ({owner_id})")

    def wait_for_figures(self, code, readings):
        current = f"""
            SELECT 1 FROM analysis_result r JOIN stations_station s ON s.id = r.station_id
            WHERE s.code = '{code}' AND r.version = s.version AND r.readings = {readings}"""
        eventually(lambda: self.sql(current), f"the figures of {code}")

    def wait_until_idle(self):
        eventually(lambda: self.health().get("waiting_tasks") == 0, "the queue to empty")

    def mail_for(self, code):
        return [message for message in self.mail if message["To"] == f"{code}@example.org"]

    def figures(self, code):
        return {
            "readings": sorted(self.rows("stations_observation", code, "time, speed, direction")),
            "assessment": self.api.get(f"/results/{code}").json()["assessment"],
            "indicators": sorted(self.rows("analysis_indicator", code, "period, height, k, c")),
        }

    def reports(self, code):
        """What has been issued and sent for a code, in a form that compares across codes."""
        reports = self.rows("reports_report", code, "figures", owner="province")
        return {
            "reported": json.dumps(reports, sort_keys=True).replace(code, "CODE"),
            "report count": len(reports),
            "mail count": len(self.mail_for(code)),
        }
