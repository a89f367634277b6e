import re
from datetime import date

import pytest
from django.contrib.staticfiles import finders
from django.core.files.base import ContentFile
from django.utils import timezone

from reports.models import Report
from stations import ingest, versions
from stations.models import Station
from tests.services import records
from windsite.models import Token


@pytest.fixture
def assessed(station, run_jobs):
    ingest.receive(ContentFile(records.csv_for(station.code)), "a.csv")
    run_jobs()
    return station


def test_following_next_gives_every_station_once(reader, station):
    Station.objects.bulk_create(
        Station(code=n, name="Same", province=station.province) for n in "abcd"
    )
    Station.objects.create(code="elsewhere", name="Elsewhere")
    url, codes = f"/api/v1/stations?page_size=2&province={station.province_id}", []
    while url:
        page = reader.get(url).json()
        assert page["count"] == 5
        url, codes = page["next"], codes + [item["code"] for item in page["items"]]
    assert codes == ["N/1", *"abcd"]
    assert reader.get("/api/v1/stations/N/1").json()["province"]["name"] == "North"
    assert reader.get("/api/v1/provinces").json()["count"] == 1


def test_results_give_the_figures_and_say_when_they_are_stale(reader, assessed):
    [result] = reader.get("/api/v1/results").json()["items"]
    assert (result["station"], result["readings"], result["stale"]) == ("N/1", records.COUNT, False)
    whole = reader.get("/api/v1/results/N/1").json()["assessment"]
    assert whole["verdict"] == result["verdict"]
    assert whole["observed"]["mean_speed"] == pytest.approx(records.SPEEDS.mean())

    april = reader.get("/api/v1/results/N/1?from=2024-04-01&height=80").json()["assessment"]
    assert april["observed"]["mean_speed"] == pytest.approx(records.SPEEDS[-30 * 8 :].mean())

    versions.touch([assessed.pk])
    assert reader.get("/api/v1/results").json()["items"][0]["stale"]
    assert reader.get("/api/v1/results/N/1").json()["stale"]


def test_a_station_without_data_has_a_reason_and_no_verdict(reader, station, run_jobs):
    versions.touch([station.pk])
    run_jobs()
    [result] = reader.get("/api/v1/results").json()["items"]
    assert result["verdict"] is None
    assert result["no_verdict"]


def test_reports_are_listed_and_downloaded(reader, station):
    for month in (3, 4):
        Report.objects.create(
            province=station.province,
            month=date(2024, month, 1),
            language="en",
            profile="recommended",
            issued_at=timezone.now(),
            pdf=ContentFile(f"%PDF {month}".encode(), "r.pdf"),
        )
    months = [report["month"] for report in reader.get("/api/v1/reports").json()["items"]]
    assert months == ["2024-04", "2024-03"]
    [march] = reader.get("/api/v1/reports?month=2024-03").json()["items"]
    assert reader.get(f"/api/v1/reports/{march['id']}").json() == march
    assert reader.get(march["file_url"]).getvalue() == b"%PDF 3"


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("stations/none", 404),
        ("stations/%00", 422),
        ("stations?page=0", 422),
        ("stations?page_size=1001", 422),
        (f"stations?province={10**30}", 200),
        (f"uploads/{10**30}", 404),
        ("reports?month=2024-13", 422),
        ("results/N/1?profile=none", 422),
        ("results/N/1?height=nan", 422),
        ("results/N/1?from=2024-02-01&to=2024-01-01", 422),
        ("results/N/1?from=0001-01-01&to=9999-12-31", 200),
        ("readings?station=N/1&from=0001-01-01&to=9999-12-31", 200),
    ],
)
def test_an_odd_request_gets_a_json_answer(reader, station, path, status):
    response = reader.get(f"/api/v1/{path}")
    assert response.status_code == status
    assert ("detail" in response.json()) == (status != 200)


def test_a_key_ends_with_its_token_or_its_user(reader, writer, viewer, data_entry):
    viewer.is_active = False
    viewer.save()
    Token.objects.filter(user=data_entry).delete()
    assert {client.get("/api/v1/stations").status_code for client in (reader, writer)} == {401}


def test_the_openapi_page_loads_nothing_from_elsewhere(viewer_client, reader):
    page = viewer_client.get("/api/v1/docs").text
    assets = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(assets) == 4
    assert all(finders.find(asset.removeprefix("/static/")) for asset in assets)
    assert '"validatorUrl": null' in page
    assert "/api/v1/readings" in reader.get("/api/v1/openapi.json").json()["paths"]
