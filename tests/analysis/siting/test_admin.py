"""Entering surroundings as an administrator does."""

from pathlib import Path

import pytest
from django.urls import reverse
from pytest import approx

from analysis.models.atlas import Raster, RoughnessTable, Surroundings
from analysis.models.siting import CandidateSite
from tests.analysis.atlas.landscapes import hill, lake, plain, save
from tests.analysis.siting.places import beside_a_hill, make_raster, make_station

pytestmark = pytest.mark.django_db

FLUXES = {"land_mean": -40, "land_spread": 100, "water_mean": -8, "water_spread": 30}
BARN = {"bearing_1": 250, "distance_1": 20, "bearing_2": 290, "distance_2": 20, "height": 8}


@pytest.fixture
def post(administrator_client):
    def send(model, values, pk=None):
        name = f"admin:analysis_{model}_{'change' if pk else 'add'}"
        address = reverse(name, args=[pk] if pk else [])
        return administrator_client.post(address, values, follow=True).content.decode()

    return send


def surroundings(station, zones=(), obstacles=(), **more):
    values = {"station": station.pk, **FLUXES, **more}
    usual = {"zones": {"start": 0}, "obstacles": {"depth": 0, "porosity": 0}}
    for name, rows in (("zones", zones), ("obstacles", obstacles)):
        values |= {f"{name}-TOTAL_FORMS": len(rows), f"{name}-INITIAL_FORMS": 0}
        for n, row in enumerate(rows):
            values |= {f"{name}-{n}-{key}": value for key, value in (usual[name] | row).items()}
    return values


def test_a_map_is_stored_under_its_own_name_and_its_old_file_goes(
    post, tmp_path, settings, django_capture_on_commit_callbacks
):
    given = {"name": "Hill", "kind": "elevation"}
    with save(tmp_path / "first.tif", hill).open("rb") as file:
        assert "latitudes 34.4" in post("raster", {**given, "file": file})
    raster = Raster.objects.get()
    first = Path(raster.file.path)
    assert (first.name, first.is_relative_to(settings.MEDIA_ROOT)) == ("first.tif", True)
    assert first.read_bytes() == (tmp_path / "first.tif").read_bytes()
    assert "outside" not in post("raster", {**given, "name": "Renamed"}, raster.pk)
    assert Raster.objects.get().name == "Renamed"
    with (
        save(tmp_path / "b.tif", plain).open("rb") as file,
        django_capture_on_commit_callbacks(execute=True),
    ):
        post("raster", {**given, "file": file}, raster.pk)
    assert not first.exists()
    assert Path(Raster.objects.get().file.path).exists()


@pytest.mark.parametrize(
    ("kind", "table", "options", "cause"),
    [
        ("elevation", None, {"labelled": False}, "which coordinate system"),
        ("land_cover", None, {}, "Choose the table"),
        ("land_cover", "CORINE Land Cover", {}, "table lacks: 80"),
        ("roughness", None, {}, "no roughness lengths"),
    ],
)
def test_a_bad_map_is_refused_in_the_form(post, tmp_path, kind, table, options, cause):
    table = RoughnessTable.objects.get(name=table).pk if table else ""
    with save(tmp_path / "a.tif", lake, **options).open("rb") as file:
        assert cause in post("raster", {"name": "A", "kind": kind, "table": table, "file": file})
    assert not Raster.objects.exists()


def test_a_map_in_use_keeps_its_kind(post, tmp_path):
    raster = beside_a_hill(tmp_path).surroundings.elevation_map
    assert "Stations use this map" in post("raster", {"name": "A", "kind": "roughness"}, raster.pk)


def test_a_roughness_table_is_checked(post):
    assert "Line 2 of the roughness" in post("roughnesstable", {"name": "A", "classes": "1 0\n2 x"})


def test_surroundings_are_saved_with_the_stations_roughness_and_their_cautions(post):
    station = make_station()
    zone = {"direction": 0, "start": 1000, "roughness": 0}
    page = post("surroundings", surroundings(station, [zone], [BARN], roughness=0.1))
    assert "under five times its height" in page
    station.refresh_from_db()
    assert station.roughness == 0.1
    exposure = station.surroundings.survey["exposures"]["10.0"]
    assert exposure["land"][:2] == approx([0.095, 1], abs=0.001)  # 1 − exp(−1 km / 10 km)


def test_surroundings_that_cannot_work_are_refused_in_the_form(post, tmp_path):
    station, nowhere = make_station(), make_station("B", latitude=None)
    small = make_raster(tmp_path, reach=1000).pk
    for values, cause in (
        (surroundings(station, elevation_map=small), "too small"),
        (surroundings(nowhere, elevation_map=small), "no latitude"),
        (surroundings(station, [{"start": 500, "end": 100, "roughness": 1}]), "end farther out"),
        (surroundings(station, obstacles=[BARN | {"bearing_2": 250}]), "in line with"),
    ):
        assert cause in post("surroundings", values)
    assert not Surroundings.objects.exists()


def test_a_site_entered_in_the_admin_is_queued(post):
    post(
        "candidatesite",
        {"station": make_station().pk, "name": "A", "latitude": 34.5, "longitude": 47.5},
    )
    assert CandidateSite.objects.get().state == "waiting"


@pytest.mark.parametrize("client_name", ["administrator_client", "data_entry_client"])
def test_data_entry_may_describe_surroundings_too(request, client_name, tmp_path):
    client, place = request.getfixturevalue(client_name), beside_a_hill(tmp_path).surroundings
    for model, pk in (("surroundings", place.pk), ("raster", place.elevation_map_id)):
        page = client.get(reverse(f"admin:analysis_{model}_change", args=[pk])).content.decode()
        assert "hill" in page
        assert 'name="_save"' in page
