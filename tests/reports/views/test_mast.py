"""A mast's sections on its station's page, and its page for cleaning."""

import json
from datetime import datetime, timedelta
from itertools import pairwise

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from analysis.models import ResultDetails
from analysis.serialization import unpack
from analysis.stored.assessor import Assessor
from stations.masts import blocks
from stations.masts.describing import description_of
from stations.masts.periods import decide
from stations.models import CleaningPeriod, Mast, Observation, ReferenceStation, Sensor, Upload
from stations.sensors import Span
from tests.cases import CASES
from tests.masts import as_csv, mast_table, reference_table
from tests.stations.files import loaded, station, version

PERIOD = {"action": "period", "start": "2020-12-01 00:00", "end": "2020-12-02", "state": "accepted"}


@pytest.fixture
def mast(db):
    found = station(latitude=31, longitude=61)
    loaded(as_csv(mast_table(40)), station="A")
    return found


def cleaning(mast):
    return reverse("mast_cleaning", args=[mast.pk])


def sent(client, mast, action, text):
    file = SimpleUploadedFile("file", text.encode())
    return client.post(cleaning(mast), {"action": action, f"{action}-file": file}, follow=True)


def confirmed(client, mast, shown):
    hidden = {name: shown.context[name] for name in ("given", "seen")}
    return client.post(cleaning(mast), {"action": "describe", **hidden})


def test_the_page_its_charts_and_its_tables(db, viewer_client, run_jobs):
    mast = station()
    loaded(as_csv(mast_table()), station="A")
    loaded(as_csv(reference_table()), "<i>model.csv", station="A", holds="reference")
    run_jobs()
    page = viewer_client.get(reverse("station", args=[mast.pk]))
    for said in ("Anemometer at 80 m", "The tower shades", "Corrected with", "Variance ratio"):
        assert said in page.text
    assert "<i>" not in page.text
    for key in ("sensors", "profile", "shear", "shadow", "turbulence", "correlation"):
        assert b"<svg" in viewer_client.get(page.context["charts"][key].source).content
    viewer_client.cookies["django_language"] = "fa"
    assert "نمای برش اندازه‌گیری‌شده" in viewer_client.get(page.request["PATH_INFO"]).text


def test_a_period_is_left_out_once_and_can_be_taken_back(mast, data_entry_client, run_jobs):
    def flagged():
        run_jobs()
        return unpack(ResultDetails.objects.get().packed).mast.sensors[0].flagged

    for _click in range(2):
        assert data_entry_client.post(cleaning(mast), PERIOD).status_code == 302
    assert (CleaningPeriod.objects.count(), flagged()) == (1, 144)
    data_entry_client.post(
        cleaning(mast), {"action": "forget", "id": CleaningPeriod.objects.get().pk}
    )
    assert flagged() == 0


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        ({"end": "2020-11-30"}, "ends before it starts"),
        ({"start": "2002-12-01", "end": "2002-12-02"}, "Check the year"),
        ({"start": "soon"}, "is not a time"),
        ({"sensor": "Gone"}, "valid choice"),
    ],
)
def test_a_slip_is_named_and_stores_nothing(mast, data_entry_client, slip, cause):
    assert cause in data_entry_client.post(cleaning(mast), PERIOD | slip).text
    assert not CleaningPeriod.objects.exists()


def test_a_viewer_looks_and_cannot_decide(mast, viewer_client, run_jobs):
    assert "being recomputed" in viewer_client.get(cleaning(mast)).text
    run_jobs()
    page = viewer_client.get(cleaning(mast))
    assert "to review" in page.text
    assert b"<svg" in viewer_client.get(page.context["chart"]).content
    assert viewer_client.post(cleaning(mast), PERIOD).status_code == 403


def test_a_log_keeps_its_lines_about_this_mast(mast, data_entry_client):
    log = "Sensor,Start,Stop\nSpd80,2020-12-01,2020-12-02\nRain,2020-12-01,2020-12-02\n"
    assert "passed over: 1" in sent(data_entry_client, mast, "log", log).text
    assert [one.sensor.name for one in CleaningPeriod.objects.all()] == ["Spd80mN", "Spd80mS"]
    assert "needs the columns" in sent(data_entry_client, mast, "log", "a,b\n1,2\n").text


def test_task_43_is_downloaded_corrected_and_imported(mast, data_entry_client):
    described = json.loads(data_entry_client.get(reverse("mast_task43", args=[mast.pk])).content)
    described["measurement_location"][0]["measurement_point"][0]["height_m"] = 81
    before = version(), Sensor.objects.count()
    shown = sent(data_entry_client, mast, "task43", json.dumps(described))
    assert shown.context["changes"] == [("Spd80mN", "Height (m)", ["80"], ["81"])]
    assert version() == before[0]
    for _click in range(2):
        assert confirmed(data_entry_client, mast, shown).status_code == 302
    assert Sensor.objects.get(name="Spd80mN").height == 81
    assert (version() > before[0], Sensor.objects.count()) == (True, before[1])


def test_a_certificate_with_a_slipped_point_is_refused(mast, data_entry_client):
    cup = mast.sensors.first()
    setting = {"id": cup.settings.get().pk, "mean": "Spd80mN", "logger_slope": 0.046}
    setting |= {"logger_offset": 0.2, "offset": 0.2, "start": "۱۳۹۹/۰۹/۱۱ ۰۶:۰۰"}
    form = {"name": cup.name, "kind": "speed", "height": 80, "in_use": "on"}
    form |= {"settings-TOTAL_FORMS": 1, "settings-INITIAL_FORMS": 1}
    form |= {f"settings-0-{name}": value for name, value in setting.items()}
    url, before = reverse("admin:stations_sensor_change", args=[cup.pk]), version()
    assert "far apart" in data_entry_client.post(url, form | {"settings-0-slope": 0.46}).text
    assert data_entry_client.post(url, form | {"settings-0-slope": 0.047}).status_code == 302
    assert f"{cup.settings.last().start:%Y-%m-%d %H}" == "2020-12-01 06"
    assert version() > before


def test_the_preview_shows_the_sensors_before_anything_is_stored(data_entry_client):
    station()
    file = SimpleUploadedFile("day.csv", as_csv(mast_table(40)[:144]).encode())
    page = data_entry_client.post(
        reverse("admin:stations_upload_add"), {"files": [file], "station": "A"}, follow=True
    )
    assert "<bdi>Spd80mNStd</bdi>" in page.text
    assert (Upload.objects.get().state, Sensor.objects.count()) == ("draft", 0)


def test_an_import_that_someone_overtook_is_shown_again(mast, data_entry_client):
    described = json.loads(data_entry_client.get(reverse("mast_task43", args=[mast.pk])).content)
    described["measurement_location"][0]["measurement_point"][0]["height_m"] = 81
    shown = sent(data_entry_client, mast, "task43", json.dumps(described))
    Sensor.objects.filter(name="Spd80mN").update(height=82)
    assert "meanwhile" in confirmed(data_entry_client, mast, shown).text
    assert Sensor.objects.get(name="Spd80mN").height == 82
    assert data_entry_client.post(cleaning(mast), {"action": "describe"}).status_code == 400


def edited(client, cup, **setting):
    """The admin's answer to saving a sensor with these changes to its only setting."""
    row = cup.settings.get()
    form = {"name": cup.name, "kind": cup.kind, "height": cup.height, "in_use": "on"}
    form |= {"bearing": cup.bearing}
    form |= {"settings-TOTAL_FORMS": 1, "settings-INITIAL_FORMS": 1}
    setting = {"id": row.pk, "mean": row.mean, "std": row.std, "max": row.max} | setting
    form |= {f"settings-0-{name}": value for name, value in setting.items()}
    return client.post(reverse("admin:stations_sensor_change", args=[cup.pk]), form)


@pytest.mark.parametrize(
    "dates", [{"start": "2020-12-10"}, {"start": "2020-12-10", "end": "2020-12-20"}]
)
def test_a_dated_certificate_corrects_its_own_days_and_keeps_the_others(
    mast, data_entry_client, dates
):
    before = Assessor(mast).mast.figures.sensors[0]
    line = {"logger_slope": 0.04, "logger_offset": 0, "slope": 0.042, "offset": 0}
    assert edited(data_entry_client, mast.sensors.first(), **line, **dates).status_code == 302
    after, table = Assessor(mast).mast.figures.sensors[0], mast_table(40)
    inside = table.iloc[:, 0].between(dates["start"], dates.get("end", "2030"), inclusive="left")
    assert after.valid == before.valid
    assert after.mean == pytest.approx((table.Spd80mN * (1 + 0.05 * inside)).mean(), rel=1e-3)


def test_a_mistyped_column_is_refused_with_the_nearest(mast, data_entry_client):
    assert (
        "nearest is “Spd80mN”"
        in edited(data_entry_client, mast.sensors.first(), mean="Spd8OmN").text
    )
    assert mast.sensors.first().settings.get().mean == "Spd80mN"


def test_an_import_keeps_typed_certificates_and_excluded_sensors(mast, data_entry_client):
    plain = data_entry_client.get(reverse("mast_task43", args=[mast.pk])).text
    line = {"logger_slope": 0.04, "logger_offset": 0, "slope": 0.042, "offset": 0}
    edited(data_entry_client, mast.sensors.first(), **line, start="2020-12-10")
    mast.sensors.filter(name="Spd60mS").update(in_use=False)
    before = description_of(mast).sensors
    shown = sent(data_entry_client, mast, "task43", plain)
    assert shown.context["changes"] == []
    confirmed(data_entry_client, mast, shown)
    assert description_of(mast).sensors == before


@pytest.mark.parametrize(
    ("typed", "hours"),
    [("+03:30", 3.5), ("UTC-5", -5), ("۳:۳۰", 3.5), ("3,5", 3.5), ("-0330", -3.5), ("35", 0)],
)
def test_the_clock_is_typed_as_people_write_it(mast, data_entry_client, typed, hours):
    url = reverse("admin:stations_mast_change", args=[mast.mast.pk])
    page = data_entry_client.post(url, {"utc_offset": typed, "least_quality": 80})
    assert Mast.objects.get().utc_offset == hours
    assert hours or "so far from UTC" in page.text


def test_the_register_takes_no_reading_for_a_mast(mast, data_entry_client):
    url = reverse("admin:stations_observation_grid") + f"?station={mast.pk}&period=2020-12-01"
    assert "This is a mast" in data_entry_client.post(url, {"speed-20201201030000": "5"}).text
    assert not Observation.objects.exists()


def test_deleting_a_reference_station_says_who_uses_it(mast, administrator_client):
    ReferenceStation.objects.create(station=mast, reference=(other := station("B")))
    url = reverse("admin:stations_station_delete", args=[other.pk])
    assert "long-term reference of Town A" in administrator_client.post(url, {"post": "yes"}).text
    assert ReferenceStation.objects.exists()


def test_a_saved_source_has_its_inbox_folder(administrator_client, settings):
    administrator_client.post(reverse("admin:stations_source_add"), {"name": "mast-a"})
    assert (settings.WINDSITE_HOME / "inbox" / "mast-a").is_dir()


def test_the_preview_gives_the_loggers_times_and_what_is_left_out(data_entry_client):
    Mast.objects.create(station=station(), utc_offset=3.5)
    file = SimpleUploadedFile("day.csv", (CASES / "data/loggers/mast_ti_columns.csv").read_bytes())
    page = data_entry_client.post(
        reverse("admin:stations_upload_add"), {"files": [file], "station": "A"}, follow=True
    )
    assert "17 June 2024, 00:00</dd>" in page.text
    assert "UTC+03:30" in page.text
    assert "left out: TI (cup 80 m), TI (cup 40 m)" in page.text.replace("\u2068", "")


def test_a_page_reads_only_its_week_and_pages_its_periods(mast, viewer_client, monkeypatch):
    hours = [datetime(2020, 12, 1) + timedelta(hours=n) for n in range(121)]
    decide(mast, [Span("", *ends, "") for ends in pairwise(hours)])
    read, unpacked = [], blocks.unpacked
    monkeypatch.setattr(
        blocks, "unpacked", lambda block: read.append(block.first) or unpacked(block)
    )
    pages = [viewer_client.get(cleaning(mast), {"page": n}).context["page"] for n in (1, 2, 3)]
    assert [span.start for page in pages for span, *_ in page.object_list] == hours[-2::-1]
    viewer_client.get(reverse("mast_task43", args=[mast.pk]))
    assert read == []
    viewer_client.get(reverse("mast_chart", args=[mast.pk]))
    assert [first.month for first in read] == [12]
