"""From a file in the inbox to a report in the post, in both ways of running."""

import os
import signal
import subprocess
from datetime import UTC, datetime

import pytest

from tests.services import records
from tests.services.servers import eventually
from tests.services.site import COMPOSE, Site

pytestmark = pytest.mark.services


def from_inbox_to_mail(site):
    site.drop("readings.csv", records.csv_for("ZZA"))
    site.wait_for_figures("ZZA", records.COUNT)
    observed = site.api.get("/results/ZZA").json()["assessment"]["observed"]
    assert observed["mean_speed"] == pytest.approx(records.SPEEDS.mean())
    assert not list((site.home / "inbox").glob("*.csv"))
    assert (site.api.get("/reports").json()["count"], site.mail) == (0, [])

    site.set_clock(datetime(2024, 5, 5, 1, tzinfo=UTC))
    eventually(lambda: site.mail, "the e-mail")
    site.wait_until_idle()
    [report] = site.api.get("/reports").json()["items"]
    assert (report["month"], report["revision"]) == ("2024-04", 1)
    pdf = site.api.get(report["file_url"]).content
    assert pdf.startswith(b"%PDF")
    assert len(list(site.home.rglob("*.pdf"))) == 1
    [message] = site.mail
    assert message["To"] == "ZZA@example.org"
    assert [attached.get_content() for attached in message.iter_attachments()] == [pdf]
    assert "Traceback" not in site.log.read_text()


def test_in_production(production):
    def passes_its_check(service):
        _cmd, *check = COMPOSE[service]["healthcheck"]["test"]
        return site.run(*check, check=False).returncode == 0

    with production(["ZZA"]) as site:
        from_inbox_to_mail(site)
        assert all(map(passes_its_check, ["web", "worker", "beat"]))
        web, worker = (site.processes[name].pid for name in ("web", "worker"))
        nicest = max(os.getpriority(os.PRIO_PROCESS, pid) for pid in descendants(worker))
        assert nicest > os.getpriority(os.PRIO_PROCESS, web)

        site.processes["worker"].terminate()
        assert site.processes["worker"].wait(60) == 0
        assert (site.health()["status"], site.health()["worker"]) == ("down", False)
        assert [passes_its_check("web"), passes_its_check("worker")] == [True, False]


def test_machines_with_caches_of_their_own_issue_each_report_once(production, tmp_path):
    codes, machines = (
        ["ZZA", "ZZB", "ZZC", "ZZD"],
        {"web": "web", "worker": "worker", "2": "worker"},
    )
    with production(codes) as site:
        for name, service in machines.items():
            if name in site.processes:
                site.kill(name)
            command = COMPOSE[service]["command"] + (["-n", "second"] if name == "2" else [])
            site.start(name, command, WINDSITE_CACHE=str(tmp_path / name))
        site.wait_until_healthy()
        for code in codes:
            site.post(f"{code}.csv", records.csv_for(code))
        for code in codes:
            site.wait_for_figures(code, records.COUNT)
        site.set_clock(datetime(2024, 5, 5, 1, tzinfo=UTC))
        eventually(lambda: len(site.mail) >= len(codes), "the e-mails")
        site.wait_until_idle()
        for code in codes:
            assert site.reports(code) == site.reports("ZZA") | {"report count": 1, "mail count": 1}
        assert all(list((tmp_path / name).glob("*.entry")) for name in ("worker", "2"))
        assert not list((site.home / "cache").glob("*.entry"))
        assert "Traceback" not in site.log.read_text()


def descendants(pid):
    """Each one's command line, by its process id."""
    listed = subprocess.check_output(["ps", "-Aww", "-o", "pid=,ppid=,args="], text=True)
    rows = [line.split(maxsplit=2) for line in listed.splitlines()]
    children = {int(child): command for child, parent, command in rows if int(parent) == pid}
    return children | {k: v for child in children for k, v in descendants(child).items()}


def has_ended(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] in ("", "Z")


def test_on_one_machine(pango, tmp_path):
    with Site(tmp_path / "site") as site:
        site.set_up(["ZZA"])
        site.start("serve", ["windsite", "serve", "--port", str(site.port)])
        serve = site.processes["serve"]
        site.wait_until_healthy()
        [beat] = [pid for pid, command in descendants(serve.pid).items() if " beat" in command]
        os.kill(beat, signal.SIGKILL)  # the schedule must come back by itself
        from_inbox_to_mail(site)

        second = site.run("windsite", "serve", "--port", str(site.port), check=False)
        assert (second.returncode, second.stderr.count("\n")) == (1, 1)
        assert "Give another --port" in second.stderr

        started = descendants(serve.pid)
        serve.send_signal(signal.SIGINT)
        assert serve.wait(60) == 0
        eventually(lambda: all(map(has_ended, started)), "every process to end", seconds=10)
        assert "Traceback" not in site.log.read_text()
