"""Feeds, against a mock archive on loopback."""

import datetime as dt
import gzip
import io
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import pytest
import time_machine
from django.core.management import CommandError, call_command
from django.urls import reverse

from stations import feeds, ingest
from stations.feeds import download
from stations.models import Observation, Station, Upload
from stations.models.feeds import Feed
from stations.readers.types import ReadingOptions

NOW = dt.datetime(2024, 6, 1, tzinfo=dt.UTC)
SILENT, CUT = "silent", "cut"


def meteostat(*rows):
    lines = ["year,month,day,hour,wdir,wdir_source,wspd,wspd_source"]
    lines += [f"{stamp},90,{source},{speed},{source}" for stamp, speed, source in rows]
    return gzip.compress("\n".join(lines).encode())


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        archive = self.server.archive
        archive.asked.append(self.path)
        fault = archive.faults.pop(0) if archive.faults else None
        if fault == SILENT:
            self.rfile.read(1)  # until the client hangs up
            return
        body = next((body for part, body in archive.files.items() if part in self.path), None)
        self.send_response(fault if isinstance(fault, int) else 404 if body is None else 200)
        self.send_header("Retry-After", "30" if fault == 429 else "")
        self.send_header("Content-Length", str(len(body or b"") + (fault == CUT)))
        self.end_headers()
        self.wfile.write(body or b"")

    def log_message(self, *arguments):
        pass


@pytest.fixture
def archive(db, settings, monkeypatch):
    """`files` are served to paths that hold their key, after the `faults`. Waits are only noted."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.archive = SimpleNamespace(files={}, faults=[], asked=[], waits=[])
    threading.Thread(target=server.serve_forever, args=(0.01,)).start()
    url = f"http://127.0.0.1:{server.server_port}"
    settings.WINDSITE_FEED_URLS = dict.fromkeys(Feed.Archive.values, url)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    clock = SimpleNamespace(
        time=lambda: 1e9, monotonic=lambda: 0, sleep=server.archive.waits.append
    )
    monkeypatch.setattr(download, "time", clock)
    Station.objects.create(code="40829", name="Zabol")
    with time_machine.travel(NOW) as server.archive.traveller:
        yield server.archive
    server.shutdown()
    server.server_close()


def subscribed(archive="meteostat", identifier="40829", first_year=2024, **fields):
    return Feed.objects.create(
        station=Station.objects.get(),
        archive=archive,
        identifier=identifier,
        first_year=first_year,
        **fields,
    )


def fetch(*arguments):
    out = io.StringIO()
    call_command("fetch", *arguments, stdout=out)
    return out.getvalue()


def speeds():
    return list(Observation.objects.order_by("time").values_list("speed", flat=True))


def test_nothing_is_asked_without_an_active_feed(archive, run_jobs):
    assert "No feed is active" in fetch()
    subscribed(active=False)
    fetch()
    feeds.request_due()
    run_jobs()
    assert archive.asked == []


def test_a_backfill_skips_absent_years_and_forecasts_and_keeps_its_distance(archive):
    archive.files["/hourly/2022/40829.csv.gz"] = meteostat(
        ("2022,3,4,0", 36, "isd_lite"), ("2022,3,4,1", 72, "dwd_mosmix")
    )
    archive.files["/hourly/2023/"] = meteostat(("2023,3,4,1", 72, "metno_forecast"))
    archive.files["/hourly/2024/"] = meteostat(("2024,3,4,0", 18, "metar"))
    assert "up to date" in fetch("Zabol", "--subscribe", "meteostat:40829", "--since", "2021")
    assert (speeds(), len(archive.asked)) == ([10, 5], 4)
    assert archive.waits == pytest.approx([0, 1.1, 1.1, 1.1], abs=1e-3)
    assert {upload.origin for upload in Upload.objects.all()} == {"feed"}

    fetch()
    assert archive.asked[4:] == ["/hourly/2024/40829.csv.gz"] and Upload.objects.count() == 2


def test_the_schedule_keeps_a_station_current_over_the_new_year(archive, run_jobs):
    def tick(time):
        archive.traveller.move_to(time)
        feeds.request_due()
        run_jobs()

    subscribed()
    archive.files["/2024/"] = meteostat(("2024,3,4,0", 18, "metar"))
    tick(NOW)
    tick(NOW + dt.timedelta(hours=1))
    assert (speeds(), len(archive.asked)) == ([5], 1)
    archive.files["/2025/"] = meteostat(("2025,1,1,0", 72, "metar"))
    tick(dt.datetime(2025, 1, 2, tzinfo=dt.UTC))
    archive.files["/2024/"] = meteostat(("2024,3,4,0", 18, "metar"), ("2024,12,31,0", 36, "metar"))
    tick(dt.datetime(2025, 1, 9, tzinfo=dt.UTC))
    assert speeds() == [5, 10, 20]


def test_a_feed_fills_gaps_and_leaves_the_offices_readings(archive, tmp_path):
    own = tmp_path / "own.csv"
    own.write_text("station,time,speed (m/s)\n40829,2024-03-04 00:00,7\n40829,2024-03-04 01:00,\n")
    ingest.load_now(own, ReadingOptions())
    archive.files["/2024/"] = meteostat(*((f"2024,3,4,{hour}", 18, "metar") for hour in range(3)))
    subscribed()
    fetch()
    assert speeds() == [7, 5, 5]


def test_ghcnh(archive):
    path = "/oa/global-historical-climatology-network/hourly/access/by-year/2024/psv/"
    archive.files[path + "GHCNh_IRM00040829_2024.psv"] = (
        b"STATION|DATE|wind_speed|wind_speed_Measurement_Code\nIRM00040829|2024-03-04T03:00:00|6|N\n"
    )
    subscribed("ghcnh", "IRM00040829")
    fetch("40829")
    assert speeds() == [6]


def test_the_mesonet_is_asked_for_a_year_and_later_for_recent_weeks(archive):
    archive.files["year1=2023"] = b"station,valid,drct,sknt\n"
    archive.files["year1=2024"] = b"station,valid,drct,sknt\nOIZB,2024-03-04 03:00,90,36\n"
    subscribed("mesonet", "OIZB", 2023)
    fetch()
    fetch()
    queries = [parse_qs(urlsplit(path).query) for path in archive.asked]
    spans = [[int(q[key][0]) for key in ("year1", "month1", "year2", "month2")] for q in queries]
    assert spans == [[2023, 1, 2024, 1], [2024, 1, 2025, 1], [2024, 4, 2025, 1]]
    assert (queries[0]["station"], queries[0]["tz"], speeds()) == (["OIZB"], ["Etc/UTC"], [18.52])


@pytest.mark.parametrize(("fault", "wait"), [(503, 5), (429, 30), (SILENT, 5), (CUT, 5)])
def test_a_passing_fault_is_waited_out(archive, monkeypatch, fault, wait):
    if fault == SILENT:
        monkeypatch.setattr(download, "SILENCE", 0.5)
    archive.files["/2024/"], archive.faults = meteostat(("2024,3,4,0", 18, "metar")), [fault]
    subscribed()
    fetch()
    assert speeds() == [5] and wait in archive.waits


def test_an_outage_is_reported_and_the_next_fetch_carries_on(archive):
    for year in (2023, 2024):
        archive.files[f"/{year}/"] = meteostat((f"{year},3,4,0", 18, "metar"))
    archive.faults = [None, 503, 503, 503, 503]
    subscribed(first_year=2023)
    with pytest.raises(CommandError, match=r"Zabol: Meteostat 40829: .*HTTP 503"):
        fetch()
    assert speeds() == [5]
    fetch()
    assert speeds() == [5, 5] and sum("2023" in path for path in archive.asked) == 1


@pytest.mark.parametrize(
    ("body", "faults", "cause"),
    [
        (None, [], "no wind for “40829” since 2024"),
        (b"<html>Quota exceeded</html>", [], "2024 was not loaded"),
        (b"", [403], "HTTP 403"),
        (bytes(2000), [], "larger than the limit"),
    ],
    ids=range(4),
)
def test_an_unusable_answer_stores_nothing(archive, monkeypatch, body, faults, cause):
    monkeypatch.setattr(download, "LARGEST", 1000)
    archive.files["/2024/"], archive.faults = body, list(faults)
    subscribed()
    with pytest.raises(CommandError, match=cause):
        fetch()
    assert not Upload.objects.exists() and Feed.objects.get().resume_from is None


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("Ahar", "No single station"),
        ("Zabol --subscribe ogimet:40829", "--subscribe takes"),
        ("Zabol --subscribe meteostat:../../x", "look like 40829"),
        ("Zabol --subscribe meteostat:40829 --since 1402", "Gregorian year"),
    ],
)
def test_bad_arguments(archive, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        fetch(*arguments.split())
    assert not Feed.objects.exists()


def test_changing_a_feed_in_the_admin_starts_it_afresh(archive, administrator_client):
    feed = subscribed()
    Feed.objects.update(resume_from=NOW.date(), has_data=True)
    form = {"station": feed.station_id, "archive": "mesonet", "identifier": "oizb", "active": "on"}
    url = reverse("admin:stations_feed_change", args=[feed.pk])
    page = administrator_client.post(url, form | {"first_year": 2020}, follow=True)
    feed.refresh_from_db()
    assert (feed.identifier, feed.resume_from) == ("OIZB", None) and "OIZB" in page.text
    action = {"action": "fetch_now", "_selected_action": feed.pk}
    administrator_client.post(reverse("admin:stations_feed_changelist"), action)
    assert Feed.objects.get().state == Feed.State.WAITING


def test_a_year_with_no_wind_columns_blocks_no_later_one(archive):
    archive.files["/hourly/2023/"] = gzip.compress(b"year,month,day,hour,temp\n2023,3,4,0,12\n")
    archive.files["/hourly/2024/"] = meteostat(("2024,3,4,0", 18, "metar"))
    subscribed(first_year=2023)
    assert "up to date" in fetch()
    assert speeds() == [5]


def test_an_archive_that_has_lost_the_file_is_not_up_to_date_and_nothing_is_skipped(archive):
    archive.files["/hourly/2024/"] = meteostat(("2024,3,4,0", 18, "metar"))
    subscribed()
    fetch()
    archive.files.clear()
    archive.traveller.move_to(dt.datetime(2025, 2, 20, tzinfo=dt.UTC))
    with pytest.raises(CommandError, match=r"no file of “40829” for 2024 \(HTTP 404"):
        fetch()
    archive.files["/hourly/2024/"] = meteostat(("2024,9,4,0", 36, "metar"))
    assert "up to date" in fetch()  # the new year's file may take a while to appear
    assert speeds() == [5, 10]
