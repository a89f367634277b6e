"""From an upload in the admin, through the worker, to the pages and the report."""

import csv
import io
import shutil
from pathlib import Path

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse
from django.utils import translation

from analysis.models.outlook import ClimateSet, OutlookRun
from analysis.outlook.runs import shown_run
from reports.outlook.sections import OutlookStudy, Shown
from stations.models import Observation, Station
from tests.analysis.downscaling import worlds
from tests.analysis.made_up import stored_station
from windsite.core import jobs

pytestmark = pytest.mark.django_db
NAME = "=<b>RCP</b>"
FORM = {
    **{"calibration": "2001-2007", "validation": "2008-2010", "shown": "on"},
    **{"grouping": "monthly", "transform": "none", "shift": 0, "members": 2, "seed": 1},
}


def upload(client, folder, run, role, **fields):
    archive = shutil.make_archive(folder / role, "zip", worlds.write_set(folder / role, run))
    values = {"name": run.name, "kind": "predictors", "role": role, "climate_model": "M"}
    with Path(archive).open("rb") as file:
        values |= {"start": run.days.years.first, "file": file, **fields}
        return client.post(reverse("admin:analysis_climateset_add"), values)


def wind_set(name, role, years, factor=1.0, model="M"):
    file = ContentFile(worlds.wind_csv(years, factor).encode(), "wind.csv")
    return ClimateSet.objects.create(
        name=name, kind="wind", role=role, climate_model=model, file=file
    )


def start(client, **fields):
    return client.post(reverse("admin:analysis_outlookrun_add"), FORM | fields)


@pytest.fixture
def mapped():
    station = stored_station(worlds.readings()[: 4 * 365 * 4])
    past = wind_set("Past", "historical", worlds.PAST)
    years = {"calibration": "2001-2003", "validation": "2004"}
    run = OutlookRun.objects.create(station=station, historical=past, members=1, **years)
    run.scenarios.add(wind_set(NAME, "scenario", worlds.FUTURE, 1.1))
    jobs.run_now(run)
    assert run.state == "done", run.error_text
    return run


def test_staff_upload_and_run_and_readers_see_it(
    data_entry_client, viewer_client, run_jobs, tmp_path, home, monkeypatch
):
    station = stored_station(worlds.readings())
    future = worlds.predictors(NAME, worlds.FUTURE, "360", seed=1, p__f=0.5)
    past = worlds.predictors("Past", calendar="360", seed=1)
    sets = {"reanalysis": worlds.predictors(), "historical": past, "scenario": future}
    for role, run in sets.items():
        assert upload(data_entry_client, tmp_path, run, role).status_code == 302
    stored = {one.role: one for one in ClimateSet.objects.all()}
    assert (stored["scenario"].years, stored["scenario"].calendar) == ("2041–2050", "360")
    assert Path(stored["scenario"].file.path).is_relative_to(home / "files")

    chosen = {role: one.pk for role, one in stored.items()}
    page = start(
        data_entry_client, station=station.pk, scenarios=[chosen["scenario"]], **chosen
    ).url
    assert "<progress" in data_entry_client.get(page).text
    assert OutlookStudy().station_page(None, station) == ""
    shares = []
    monkeypatch.setattr(OutlookRun, "report_progress", lambda run, share: shares.append(share))
    run_jobs()
    assert shares == sorted(shares) and len(shares) > 3 and shares[-1] == 1
    assert Observation.objects.count() == len(worlds.readings())

    run = shown_run(station)
    text = viewer_client.get(reverse("station", args=[station.pk])).text
    assert "&lt;b&gt;RCP" in text and "<b>RCP" not in text and page in text
    text = viewer_client.get(page).text
    assert "Screening of the predictors" in text and "<progress" not in text
    table = viewer_client.get(reverse("outlook_table", args=[run.pk, "summary-1"])).text
    *_, last = csv.reader(io.StringIO(table))
    assert last[0] == "2041–2050"
    assert float(last[2]) == pytest.approx(10, abs=0.7)


def test_every_part_in_persian_and_on_paper(mapped, viewer_client):
    shown = Shown(mapped)
    assert set(shown.charts) == {"speed", "power", "directions-1", "duration-1"}
    for key in ("directions-1", "duration-1"):
        assert (
            "<svg" in viewer_client.get(reverse("outlook_chart", args=[mapped.pk, key, "svg"])).text
        )
    with translation.override("fa"):
        assert all(table.values() for table in shown.tables.values())
        paper = OutlookStudy().report_station(mapped.station, None)
    assert paper.index("اقلیم‌شناسی") < paper.index("+۱۰٫۰٪")
    assert paper.count("data:image/svg+xml") == 2 and "<b>RCP" not in paper


def test_hiding_a_run_neither_repeats_nor_shows_it(mapped, data_entry_client, viewer_client):
    same = {name: getattr(mapped, name) for name in FORM if name != "shown"}
    same |= {"station": mapped.station_id, "historical": mapped.historical_id, "lag": "on"}
    same["scenarios"] = [mapped.scenarios.get().pk]
    change = reverse("admin:analysis_outlookrun_change", args=[mapped.pk])
    page = data_entry_client.post(change, same).url
    assert OutlookRun.objects.get().state == "done"
    assert OutlookStudy().station_page(None, mapped.station) == ""
    assert (viewer_client.get(page).status_code, data_entry_client.get(page).status_code) == (
        404,
        200,
    )

    data_entry_client.post(change, same | {"shown": "on", "validation": "2009"})
    jobs.run_now(mapped)
    text = viewer_client.get(page).text
    assert "The observations cover 2001–2004" in text and "+10.0" in text


def test_an_upload_that_does_not_fit_is_refused_and_not_kept(data_entry_client, tmp_path, home):
    response = upload(
        data_entry_client, tmp_path, worlds.predictors(), "reanalysis", calendar="360"
    )
    assert "only in the calendar “real”" in response.text
    assert not ClimateSet.objects.exists() and not (home / "files").exists()


def test_runs_that_cannot_work_are_refused_in_the_form(data_entry_client):
    past = wind_set("Past", "historical", worlds.PAST)
    other = wind_set("Other", "scenario", worlds.FUTURE, model="N")
    given = {"station": Station.objects.create(code="A", name="A").pk, "historical": past.pk}
    for changes, cause in [
        ({"scenarios": [other.pk]}, "different climate models"),
        ({"validation": "2007-2010"}, "both to calibrate and to validate"),
        ({"calibration": "1380-1390"}, "not a span of Gregorian years"),
        ({"historical": ""}, "Give reanalysis predictors"),
    ]:
        assert cause in start(data_entry_client, **given | changes).text
    assert not OutlookRun.objects.exists()


def test_a_set_can_be_renamed_and_takes_its_file_with_it(
    data_entry_client, django_capture_on_commit_callbacks
):
    one = wind_set("Past", "historical", worlds.PAST)
    path = Path(one.file.path)
    change = reverse("admin:analysis_climateset_change", args=[one.pk])
    assert "wind.csv" in data_entry_client.get(change).text
    data_entry_client.post(change, {"name": "History", "climate_model": "M"})
    assert ClimateSet.objects.get().name == "History" and path.exists()
    with django_capture_on_commit_callbacks(execute=True):
        one.delete()
    assert not path.exists()
