"""After each fault, a station must end with just what an undisturbed one has.

One installation serves all these tests. Each takes a fresh province, and sends it the same record.
"""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import pytest

from tests.services import records
from tests.services.servers import eventually
from tests.services.site import COMPOSE, Site

pytestmark = pytest.mark.services
CODES = [f"ZZ-{letter}" for letter in "ABCDEFGHIJKLMNOPQRST"]
PAST_THE_DAY_OF_ISSUE = datetime(2024, 5, 6, tzinfo=UTC)


@pytest.fixture(scope="module")
def site(production):
    with production(CODES, hasty=True) as site:
        site.set_clock(PAST_THE_DAY_OF_ISSUE)
        site.unused = iter(CODES)
        yield site


@pytest.fixture(scope="module")
def undisturbed(site):
    code = next(site.unused)
    send(site, code)
    outcome = finish(site, code)
    assert len(outcome["figures"]["readings"]) == records.COUNT
    assert outcome["figures"]["assessment"]["verdict"] and outcome["figures"]["indicators"]
    assert (outcome["report count"], outcome["mail count"]) == (1, 1)
    return outcome


@pytest.fixture
def code(site, undisturbed):
    return next(site.unused)


def send(site, code):
    site.post(f"{code}.csv", records.csv_for(code))


def schedule_report(site, code, monthly=True):
    province = f"SELECT id FROM stations_province WHERE name = '{code}'"
    site.sql(f"UPDATE reports_schedule SET monthly = {monthly} WHERE province_id = ({province})")


def figures(site, code):
    """Enough for a fault that is over before a report, the slow part, could begin."""
    site.wait_for_figures(code, records.COUNT)
    site.wait_until_idle()
    assert site.health()["failed_uploads"] == site.health()["failed_tasks"] == 0
    return site.figures(code)


def finish(site, code):
    site.wait_for_figures(code, records.COUNT)
    schedule_report(site, code)
    eventually(lambda: site.mail_for(code), "the e-mail")
    return {"figures": figures(site, code), **site.reports(code)}


def reach(site, code, point):
    site.hold(point)
    send(site, code)
    if point == "rendering":
        site.wait_for_figures(code, records.COUNT)
        schedule_report(site, code)
    return site.held()


def wait_for_failure(site, table, cause="", where="true"):
    """Another row, such as the national report's order, may have failed of an earlier fault."""
    query = f"SELECT error FROM {table} WHERE error IS NOT NULL AND {where}"
    eventually(
        lambda: any(cause in str(error) for error in site.sql(query)),
        f"a failure in {table} that says {cause!r}",
    )


@pytest.mark.parametrize("point", ["loading", "recomputing"])
def test_the_worker_is_killed(site, code, undisturbed, point):
    with reach(site, code, point):
        site.kill("worker")
    stored = {"loading": 0, "recomputing": records.COUNT}[point]
    assert len(site.rows("stations_observation", code)) == stored
    site.start("worker")
    assert figures(site, code) == undisturbed["figures"]


def test_the_worker_is_killed_while_rendering(site, code, undisturbed):
    with reach(site, code, "rendering"):
        site.kill("worker")
    assert site.rows("reports_report", code, owner="province") == []
    site.start("worker")
    assert finish(site, code) == undisturbed


def test_one_process_of_the_worker_is_killed(site, code, undisturbed):
    with reach(site, code, "loading") as pid:
        os.kill(pid, signal.SIGKILL)
    assert figures(site, code) == undisturbed["figures"]


def test_redis_is_emptied(site, code, undisturbed):
    site.kill("worker")
    send(site, code)
    # Redis hands the first message to the dead worker, if that has yet to close its connection.
    eventually(lambda: site.redis.client.llen("windsite"), "a message to lose")
    site.redis.client.flushall()
    site.start("worker")
    site.wait_for_figures(code, records.COUNT)
    site.redis.client.flushall()  # and once more under a worker that is listening
    assert figures(site, code) == undisturbed["figures"]


def test_redis_is_down_during_an_upload(site, code, undisturbed):
    site.redis.stop()
    try:
        send(site, code)
        eventually(lambda: not site.health()["worker"], "the health check to notice")
    finally:
        site.redis.start()
    assert figures(site, code) == undisturbed["figures"]
    assert site.health()["status"] == "ok"


def test_the_database_connection_is_cut_at_every_stage(site, code, undisturbed):
    others = "datname = current_database() AND pid <> pg_backend_pid()"
    points = ["loading", "recomputing", "rendering"]
    for point in points:
        site.hold(point)
    send(site, code)
    for point in points:
        if point == "rendering":
            site.wait_for_figures(code, records.COUNT)
            schedule_report(site, code)
        with site.held():
            assert site.sql(
                f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE {others}"
            )
    assert finish(site, code) == undisturbed


def test_two_beats(site, code, undisturbed):
    site.start("second beat", COMPOSE["beat"]["command"])
    beats = site.controls / "beats"
    eventually(lambda: len(beats.read_text().split()) == 2, "the second beat")
    site.drop(f"{code}.csv", records.csv_for(code))
    outcome = finish(site, code)
    assert site.processes["second beat"].poll() is None
    site.kill("second beat")
    assert outcome == undisturbed
    assert len(site.sql(f"SELECT id FROM stations_upload WHERE name = '{code}.csv'")) == 1


def test_overlapping_files_are_loaded_at_once(site, code, undisturbed):
    waiting = "SELECT 1 FROM pg_locks WHERE NOT granted"
    site.hold("loading")
    site.post(f"{code}-early.csv", records.csv_for(code, slice(0, 2000)))
    with site.held(), ThreadPoolExecutor() as clients:
        late = records.csv_for(code, slice(1000, None))
        list(clients.map(site.post, [f"{code}-late.csv"] * 2 + [f"{code}-copy.csv"], [late] * 3))
        eventually(lambda: site.sql(waiting), "the second load to meet the first")
    assert figures(site, code) == undisturbed["figures"]
    stored = site.rows("stations_uploadpart", code, "counts")
    assert len(stored) == 3
    assert sum(counts.get("stored", 0) for (counts,) in stored) == records.COUNT


def test_the_disk_is_full_at_every_stage(site, code, undisturbed):
    with site.trap("full-upload"):
        send(site, code)
        wait_for_failure(site, "stations_upload", "File too large")
        assert site.rows("stations_observation", code) == []
        site.sql("""
            CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql
                AS $$ BEGIN RAISE disk_full; END $$;
            CREATE TRIGGER full_disk BEFORE INSERT ON analysis_trend
                EXECUTE FUNCTION full_disk()""")
    site.move_clock(hours=1)
    wait_for_failure(site, "analysis_recomputation", "disk_full")
    assert site.rows("analysis_indicator", code) == []
    site.sql("DROP FUNCTION full_disk CASCADE")
    site.move_clock(hours=1)
    with site.trap("full-reportorder"):
        site.wait_for_figures(code, records.COUNT)
        schedule_report(site, code)
        own = f"province_id = (SELECT id FROM stations_province WHERE name = '{code}')"
        wait_for_failure(site, "reports_reportorder", "File too large", own)
        assert site.rows("reports_report", code, owner="province") == []
    site.move_clock(hours=1)
    assert finish(site, code) == undisturbed
    assert all(pdf.read_bytes().rstrip().endswith(b"%%EOF") for pdf in site.home.rglob("*.pdf"))


def test_a_broken_station_and_a_broken_province_hold_up_no_other(site, code, undisturbed):
    bad_station, bad_province = next(site.unused), next(site.unused)
    with site.trap("broken-recomputing", bad_station), site.trap("broken-rendering", bad_province):
        send(site, bad_station)
        send(site, bad_province)
        wait_for_failure(site, "analysis_recomputation")
        site.wait_for_figures(bad_province, records.COUNT)
        schedule_report(site, bad_station)
        schedule_report(site, bad_province)
        wait_for_failure(site, "reports_reportorder")

        send(site, code)
        site.wait_for_figures(code, records.COUNT)
        schedule_report(site, code)
        eventually(lambda: site.mail_for(code), "the sound province's e-mail")
        eventually(
            lambda: site.mail_for(bad_station), "the report of the broken station's province"
        )
        assert site.mail_for(bad_province) == []
        assert site.health()["stale_stations"] == 1
    schedule_report(site, bad_station, monthly=False)  # its revision is not the subject here
    site.move_clock(hours=12)
    assert finish(site, bad_province) == finish(site, code) == undisturbed
    assert figures(site, bad_station) == undisturbed["figures"]


def test_a_burst_of_files_makes_a_few_runs(site, code, undisturbed):
    def runs():
        return site.log.read_text().count("analysis.recomputation:")

    before = runs()
    for part in range(100):
        site.drop(f"{code}-{part}.csv", records.csv_for(code, slice(part, None, 100)))
    assert figures(site, code) == undisturbed["figures"]
    assert 1 <= runs() - before <= 10


def test_sqlite_survives_a_full_disk_and_a_killed_worker(tmp_path):
    with Site(tmp_path / "site") as site:
        site.set_up(["ZZA"])
        (site.controls / "hasty").touch()
        site.start("serve", ["windsite", "serve", "--port", str(site.port)])
        site.wait_until_healthy()
        site.wait_until_idle()
        with site.trap("full-recomputation"):
            with reach(site, "ZZA", "loading") as pid:
                os.kill(pid, signal.SIGKILL)
            wait_for_failure(site, "analysis_recomputation", "disk")
        site.move_clock(hours=1)
        site.wait_for_figures("ZZA", records.COUNT)
        outcome = site.figures("ZZA")
        assert [speed for _time, speed, _direction in outcome["readings"]] == list(records.SPEEDS)
        observed = outcome["assessment"]["observed"]
        assert observed["mean_speed"] == pytest.approx(records.SPEEDS.mean())
