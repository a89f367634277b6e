"""The wind atlas on pages, in downloads and in the report."""

import csv
import io

import pytest
import rasterio
from django.urls import reverse
from django.utils import translation
from pytest import approx

from analysis.atlas.generalised import parse_lib
from analysis.models.atlas import RoughnessZone, Surroundings
from analysis.models.siting import CandidateSite, WindMap
from reports.atlas.sections import AtlasStudy
from stations.models import Province
from tests.analysis.atlas.landscapes import HILL
from tests.analysis.siting.places import (
    assessment,
    beside_a_hill,
    make_site,
    make_station,
    observe,
    refresh,
)

pytestmark = pytest.mark.django_db

SITE = {"name": "<b>Ridge</b>", "latitude": 34.52, "longitude": 47.5}


def text(response):
    assert response.status_code == 200
    return response.content.decode("utf-8-sig")


def rows(response):
    return list(csv.DictReader(io.StringIO(text(response))))


@pytest.fixture
def province():
    return Province.objects.create(name="Kermanshah")


def test_the_ranking_is_by_the_standard_wind_and_not_by_the_readings(
    province, viewer_client, django_assert_num_queries
):
    bare, town = (
        make_station(c, province=province, roughness=z0) for c, z0 in (("A", 0.01), ("B", 1))
    )
    refresh(bare, factor=1.1)
    refresh(town)
    first, second = rows(viewer_client.get(reverse("atlas_province_table", args=[province.pk])))
    assert (first["Station"], first["Rank"]) == ("Station B", "1")
    assert first["Surroundings"] == "roughness only, with caveats"
    assert second["Surroundings"] == "roughness only"
    assert float(first["At the anemometer (m/s)"]) < float(second["At the anemometer (m/s)"])
    with django_assert_num_queries(2):  # the standard winds, and which stations are closed
        page = AtlasStudy().province_page(None, province)
    paper = AtlasStudy().report_province([(bare, assessment(1.1)), (town, assessment())])
    for shown in (page, paper):
        assert shown.index("Station B") < shown.index("Station A")
        assert f">{float(first['Mean speed (m/s)']):.2f}<" in shown
        assert "no reference result" in shown
    assert AtlasStudy().report_station(bare, assessment()) == ""
    assert AtlasStudy().province_page(None, Province.objects.create(name="Empty")) == ""


def test_with_nothing_described_there_is_no_table_and_no_list_of_limits(province):
    first, second = (make_station(code, province=province) for code in "AB")
    refresh(first)
    refresh(second)
    assert AtlasStudy().province_page(None, province) == ""
    assert AtlasStudy().report_province([(first, assessment()), (second, assessment())]) == ""


def test_staff_add_a_site_and_a_map_and_a_worker_makes_them(data_entry_client, run_jobs):
    client, station = data_entry_client, make_station()
    observe(station)
    asked = {"station": station.pk, "height": 60, "radius": 2, "nodes": 10}
    add_map, add_site = (
        reverse(n, args=[station.pk]) for n in ("add_wind_map", "add_candidate_site")
    )
    assert "needs an elevation map" in text(client.post(add_map, asked))
    swapped = {**SITE, "latitude": 47.5, "longitude": 34.52, "station": station.pk}
    assert "more than 200 km" in text(client.post(add_site, swapped))
    place = Surroundings.objects.create(station=station)
    RoughnessZone.objects.create(surroundings=place, direction=270, start=500, roughness=0)
    site_page = client.post(add_site, {**SITE, "station": station.pk}).url
    map_page = client.post(add_map, asked).url
    assert "is being made" in text(client.get(map_page))
    assert client.post(add_map, asked).url == map_page
    run_jobs()

    assert "The predicted wind is" in text(client.get(site_page))
    assert "Mean speed at 60 m" in text(client.get(map_page))
    page = text(client.get(reverse("station", args=[station.pk])))
    for words in ("Corrections by sector", "&lt;b&gt;Ridge", "Power density at 60 m", add_site):
        assert words in page
    site, wind_map = CandidateSite.objects.get(), WindMap.objects.get()
    assert len(rows(client.get(reverse("candidate_site_table", args=[site.pk, "sectors"])))) == 12
    tiff = client.get(reverse("wind_map_file", args=[wind_map.pk])).content
    with rasterio.MemoryFile(tiff) as file, file.open() as raster:
        assert (raster.shape, raster.res, raster.tags()["HEIGHT_M"]) == ((10, 10), (400, 400), "60")
    picture = client.get(reverse("wind_map_picture", args=[wind_map.pk, "mean_speed", "png"]))
    assert picture.content.startswith(b"\x89PNG")

    client.post(
        reverse("change_candidate_site", args=[site.pk]),
        {**SITE, "station": station.pk, "roughness": 1},
    )
    assert "being surveyed" in text(client.get(site_page))
    client.post(reverse("delete_candidate_site", args=[site.pk]))
    client.post(reverse("delete_wind_map", args=[wind_map.pk]))
    assert client.get(site_page).status_code == client.get(map_page).status_code == 404


def test_a_viewer_looks_and_changes_nothing(viewer_client):
    station = make_station()
    site, wind_map = make_site(station), WindMap.objects.create(station=station)
    assert "no assessed wind yet" in text(
        viewer_client.get(reverse("candidate_site", args=[site.pk]))
    )
    for name, row in (
        ("add_candidate_site", station),
        ("add_wind_map", station),
        ("change_candidate_site", site),
        ("delete_candidate_site", site),
        ("delete_wind_map", wind_map),
    ):
        assert viewer_client.post(reverse(name, args=[row.pk]), SITE).status_code == 403
    for name, row in (("wind_map_file", wind_map), ("station_lib", station)):
        assert viewer_client.get(reverse(name, args=[row.pk])).status_code == 404


def test_a_stations_lib_file_has_its_calms_folded_in(viewer_client):
    station = make_station()
    refresh(station)
    lib = parse_lib(text(viewer_client.get(reverse("station_lib", args=[station.pk]))))
    observed, entry = assessment().observed, lib.entry(0.03, 10)
    assert entry.power_density() == approx(observed.power_density, rel=0.005)
    assert entry.mean_speed == approx(observed.mean_speed, rel=0.01)


def test_the_report_waits_for_no_worker_and_uses_its_own_readings(tmp_path):
    station = beside_a_hill(tmp_path)
    WindMap.objects.create(station=station, nodes=10, radius=3)
    refresh(station)
    WindMap.objects.update(summary=None)
    make_site(station, *HILL, name="Top")
    paper = AtlasStudy().report_station(station, assessment())
    assert paper.count("data:image/svg+xml") == 2
    assert "1. Top" in paper
    assert "waiting" not in paper
    assert ">great<" not in paper
    assert ">great<" in AtlasStudy().report_station(station, assessment(2))


def test_persian(province):
    refresh(make_station(province=province, roughness=0.1))
    with translation.override("fa"):
        assert "۴۰ متر" in AtlasStudy().province_page(None, province)


def test_a_site_outside_the_map_is_refused_on_its_form(data_entry_client, tmp_path):
    station = beside_a_hill(tmp_path)
    far = SITE | {"station": station.pk, "latitude": station.latitude + 1}
    page = text(data_entry_client.post(reverse("add_candidate_site", args=[station.pk]), far))
    assert "outside" in page and not CandidateSite.objects.exists()


def test_the_forms_own_defaults_lead_to_the_map_that_exists(data_entry_client, tmp_path):
    station = beside_a_hill(tmp_path)
    made, url = WindMap.objects.create(station=station), reverse("add_wind_map", args=[station.pk])
    defaults = {field.name: field.value() for field in data_entry_client.get(url).context["form"]}
    assert data_entry_client.post(url, defaults).url == reverse("wind_map", args=[made.pk])
