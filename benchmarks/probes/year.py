"""The schedule and a worker in one process, a day at a time. Its diary outlasts the process."""

import email
import json
import os
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path
from statistics import median
from typing import Any
from unittest.mock import patch

import numpy as np
import time_machine
from aiosmtpd.controller import Controller
from django.conf import settings
from django.contrib.auth.models import User
from django.db import connection
from django.test import RequestFactory

from analysis.stored.assessor import Assessor
from benchmarks import synthetic
from reports.models import Report, Schedule, Subscriber
from reports.publishing import issuing
from stations import inbox, ingest
from stations.models import Observation, Province, Upload
from tests.services.servers import free_port
from windsite.accounts.roles import make_user
from windsite.core import jobs
from windsite.operations import heartbeat, periodic
from windsite.operations.views import operations
from windsite.synthetic import draw_record

MAIL_OUTAGE = ("03-04", "03-08")  # over the day of issue
LOST_INBOX = ("04-10", "04-13")
TURNS = (0, 10, 20, 90, 600, 3600, 7 * 3600, 14 * 3600)  # seconds after the day's files arrive
ADMINISTRATOR = "administrator@example.org"
DIARY = settings.WINDSITE_HOME.parent / "diary.jsonl"
# Their size follows the data by design.
DATA_TABLES = ("stations_observation", "stations_upload", "stations_uploadpart", "reports_")


def _note(**entry: Any) -> None:
    with DIARY.open("a") as diary:
        print(json.dumps(entry), file=diary)


def _records(first: date, stations: int) -> dict[int, Any]:
    last = first.replace(month=12, day=31)
    return {
        n: draw_record(synthetic.climate(n), first.year - 2, last, seed=n) for n in range(stations)
    }


def prepare(first: date, stations: int) -> None:
    """Two years of history, an administrator, and a subscriber for each series of reports."""
    before = {n: r[r.time < np.datetime64(first) - 1] for n, r in _records(first, stations).items()}
    with time_machine.travel(datetime.combine(first, time(), UTC)), jobs.without_waking_workers():
        ingest.load_now(synthetic.write_readings(DIARY.with_name("history.csv"), before))
    for n, province in enumerate([None, *Province.objects.all()]):
        Subscriber.objects.create(province=province, address=f"reader{n}@example.org")
    Schedule.objects.update(first_month=date(first.year - 1, 12, 1))
    User.objects.filter(pk=make_user("boss", "", "administrator").pk).update(email=ADMINISTRATOR)


class _Mailbox:
    is_down = False

    async def handle_DATA(self, _server: Any, _session: Any, envelope: Any) -> str:
        if self.is_down:
            return "421 Out of service"
        _note(
            to=envelope.rcpt_tos[0], subject=email.message_from_bytes(envelope.content)["Subject"]
        )
        return "250 OK"


def live(first: date, stations: int, crash_in: int | None) -> None:
    records, mailbox = _records(first, stations), _Mailbox()
    server = Controller(mailbox, hostname="127.0.0.1", port=free_port())
    server.start()
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    to_pdf, sent_until = issuing.to_pdf, np.datetime64(first) - 1

    def dying(html: str) -> bytes:
        return os._exit(0) if datetime.now(UTC).month == crash_in else to_pdf(html)

    with (
        jobs.without_waking_workers(),
        patch.object(issuing, "to_pdf", dying),
        patch.object(Assessor, "assess", autospec=True, side_effect=Assessor.assess) as assessing,
    ):
        for day in np.arange(first, date(first.year + 1, 1, 1)).tolist():
            mailbox.is_down = MAIL_OUTAGE[0] <= f"{day:%m-%d}" <= MAIL_OUTAGE[1]
            if _set_inbox(lost=LOST_INBOX[0] <= f"{day:%m-%d}" <= LOST_INBOX[1]):
                for n, record in records.items():
                    new = record[(record.time >= sent_until) & (record.time < np.datetime64(day))]
                    if len(new):
                        synthetic.write_readings(inbox.folder() / f"{n}_{day}.csv", {n: new})
                sent_until = np.datetime64(day)
            assessing.reset_mock()
            page = _run_day(day)
            _note(day=str(day), page=page, assessments=assessing.call_count)
            if day.month % 3 == 0 and (day + timedelta(days=1)).day == 1:
                _note(disk=_disk())
    server.stop()


def _set_inbox(lost: bool) -> bool:
    """Whether files can be put in it."""
    folder = inbox.folder()
    if lost and not folder.is_symlink():
        folder.rmdir()
        folder.symlink_to(folder.with_name("a share that is not mounted"))
    elif not lost:
        if folder.is_symlink():
            folder.unlink()
        folder.mkdir(exist_ok=True)
    return not lost


def _run_day(day: date) -> str:
    for seconds in TURNS:
        with time_machine.travel(datetime.combine(day, time(6), UTC) + timedelta(seconds=seconds)):
            for part in heartbeat.PARTS:
                heartbeat.beat(part)
            for name in periodic.tasks():
                periodic.run(name)
            while jobs.run_next():
                heartbeat.beat("worker")
                heartbeat.beat("schedule")
            page = _page() if seconds == TURNS[-1] else ""
    return page


def _page() -> str:
    """With no login: a session's age is its file's, and the disk's clock does not move on."""
    request = RequestFactory().get("/operations/")
    request.user = User.objects.get()
    return "All is well" if "All is well" in operations(request).text else "A fault"


def _disk() -> dict[str, float]:
    home: Path = settings.WINDSITE_HOME
    working = [
        path
        for path in home.rglob("*")
        if path.is_file() and not path.is_relative_to(home / "files") and path.suffix != ".sqlite3"
    ]
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT tbl_name, sum(pgsize) FROM dbstat JOIN sqlite_master USING (name) GROUP BY 1"
        )
        tables = dict(cursor.fetchall())
    data = sum(size for name, size in tables.items() if name.startswith(DATA_TABLES))
    stored = sum(path.stat().st_size for path in (home / "files").rglob("*") if path.is_file())
    return {
        "Readings, uploads and reports, MB": (data + stored) / 1e6,
        "The rest of the database, MB": ((home / "windsite.sqlite3").stat().st_size - data) / 1e6,
        "Cache, log, locks and sessions, MB": sum(path.stat().st_size for path in working) / 1e6,
        "Their files": len(working),
    }


def outcome(last: date) -> dict[str, Any]:
    entries = [json.loads(line) for line in DIARY.read_text().splitlines()]
    days, emails, disks = ([e for e in entries if key in e] for key in ("day", "to", "disk"))
    assert days[-1]["day"] == str(last)
    return {
        "issues": list(Report.objects.values_list("province", flat=True)),
        "letters": [(e["to"], e["subject"]) for e in emails if e["to"] != ADMINISTRATOR],
        "alerts": sum(e["to"] == ADMINISTRATOR for e in emails),
        "bad_days": sum(e["page"] != "All is well" for e in days),
        "page": days[-1]["page"],
        "readings": Observation.objects.count(),
        "uploads": Upload.objects.count(),
        "assessments": median(e["assessments"] for e in days),
        "disk": {name: [e["disk"][name] for e in disks] for name in disks[0]["disk"]},
    }
