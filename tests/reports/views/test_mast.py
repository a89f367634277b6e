"""A mast's sections on its station's page, and its page for cleaning."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from analysis.models import ResultDetails
from analysis.packing import unpack
from stations.models import CleaningPeriod, Sensor, Upload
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
    data_entry_client.post(cleaning(mast), PERIOD | {"action": "forget"})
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


def test_a_viewer_looks_and_cannot_decide(mast, viewer_client):
    page = viewer_client.get(cleaning(mast))
    assert "to review" in page.text
    assert b"<svg" in viewer_client.get(page.context["chart"]).content
    assert viewer_client.post(cleaning(mast), PERIOD).status_code == 403


def test_a_log_keeps_its_lines_about_this_mast(mast, data_entry_client):
    log = "Sensor,Start,Stop\nSpd80,2020-12-01,2020-12-02\nRain,2020-12-01,2020-12-02\n"
    assert "passed over: 1" in sent(data_entry_client, mast, "log", log).text
    assert CleaningPeriod.objects.get().sensor == "Spd80"
    assert "needs the columns" in sent(data_entry_client, mast, "log", "a,b\n1,2\n").text


def test_task_43_is_downloaded_corrected_and_imported(mast, data_entry_client):
    described = json.loads(data_entry_client.get(reverse("mast_task43", args=[mast.pk])).content)
    described["measurement_location"][0]["measurement_point"][0]["height_m"] = 81
    before = version(), Sensor.objects.count()
    sent(data_entry_client, mast, "task43", json.dumps(described))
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
    assert f"{cup.settings.get().start:%Y-%m-%d %H}" == "2020-12-01 06"
    assert version() > before


def test_the_preview_shows_the_sensors_before_anything_is_stored(data_entry_client):
    station()
    file = SimpleUploadedFile("day.csv", as_csv(mast_table(40)[:144]).encode())
    page = data_entry_client.post(
        reverse("admin:stations_upload_add"), {"files": [file], "station": "A"}, follow=True
    )
    assert "<bdi>Spd80mNStd</bdi>" in page.text
    assert (Upload.objects.get().state, Sensor.objects.count()) == ("draft", 0)
