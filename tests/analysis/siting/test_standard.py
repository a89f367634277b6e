"""Stored surroundings, and the standard wind that follows from them."""

import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

from analysis import siting
from analysis.atlas import survey
from analysis.models import Recomputation
from analysis.models.atlas import Obstacle, RoughnessTable, RoughnessZone, Surroundings
from analysis.models.siting import StandardWind
from analysis.recompute import recompute_now
from analysis.results import assessment_for
from analysis.wind.profiles import PROFILES
from stations.models import Station
from tests.analysis.atlas.landscapes import lake
from tests.analysis.siting.places import (
    CALM,
    assessment,
    beside_a_hill,
    make_raster,
    make_station,
    observe,
    refresh,
)

pytestmark = pytest.mark.django_db

BARN = {"bearing_1": 200, "distance_1": 90, "bearing_2": 300, "distance_2": 90, "height": 8}


def standard(station, **changes):
    refresh(station, **changes)
    return StandardWind.objects.get(station=station)


def test_open_ground_is_only_raised_to_40_m_and_stays_over_all_hours():
    row, observed = standard(make_station(), factor=0.5), assessment(0.5).observed
    assert (row.basis, row.exposure_effect) == ("assumed", None)
    assert row.measured_speed == approx(observed.mean_speed, rel=0.01)
    # ln(40/0.03) / ln(10/0.03), and the stability factors of a light wind, 1.0193 / 0.9597
    assert row.mean_speed / row.measured_speed == approx(1.2386 * 1.0621, rel=0.01)
    assert row.mean_speed == approx((1 - CALM) * 0.886 * row.c, rel=0.01)


def test_the_same_readings_rank_higher_behind_a_barn_or_in_a_town():
    exposed, sheltered = make_station("A", roughness=0.03), make_station("B", roughness=0.03)
    Obstacle.objects.create(surroundings=Surroundings.objects.create(station=sheltered), **BARN)
    rows = [standard(one) for one in (exposed, sheltered, make_station("C", roughness=0.5))]
    assert [row.basis for row in rows] == ["roughness", "described", "roughness"]
    assert rows[0].exposure_effect == approx(0, abs=1e-6)
    for row in rows[1:]:
        assert row.exposure_effect < -0.05
        assert row.power_density > 1.2 * rows[0].power_density


def test_a_record_without_directions_keeps_its_calms_and_its_power():
    station = make_station()
    directed, undirected = standard(station), standard(station, sectors=None)
    assert undirected.power_density == approx(directed.power_density, rel=0.02)


def test_a_lost_verdict_takes_the_row_and_an_older_run_never_wins():
    station = make_station()
    old = Station.objects.get(pk=station.pk)
    station.roughness = 0.4
    station.save()
    refresh(station)
    siting.refresh(old, assessment())
    assert StandardWind.objects.get().basis == "roughness"
    refresh(station, verdict=None)
    assert not StandardWind.objects.exists()


def test_every_change_of_the_surroundings_makes_the_station_stale(tmp_path):
    station, other = make_station("A"), make_station("B")
    table = RoughnessTable.objects.get(name="ESA WorldCover")
    cover = make_raster(tmp_path, lake, kind="land_cover", table=table)
    place = Surroundings(station=station, cover_map=cover)
    zone, barn = (
        RoughnessZone(surroundings=place, roughness=1),
        Obstacle(surroundings=place, **BARN),
    )
    saves = (place.save, zone.save, barn.save, cover.save, table.save)
    for change in (*saves, zone.delete, barn.delete, place.delete):
        before = dict(Station.objects.values_list("code", "version"))
        change()
        after = dict(Station.objects.values_list("code", "version"))
        assert (after["A"] > before["A"], after[other.code]) == (True, before["B"]), change


def test_a_station_can_be_deleted_with_its_surroundings():
    Surroundings.objects.bulk_create([Surroundings(station=make_station())])
    Recomputation.objects.all().delete()
    Station.objects.all().delete()
    assert not (Surroundings.objects.exists() or Recomputation.objects.exists())


def test_maps_are_read_once_and_again_after_a_change(tmp_path, monkeypatch):
    station, reads, read = beside_a_hill(tmp_path), [], survey.read_relief
    monkeypatch.setattr(survey, "read_relief", lambda *given: reads.append(1) or read(*given))
    first = siting.exposure_of(station)
    assert siting.exposure_of(Station.objects.get()) == first
    assert len(reads) == 1
    station.anemometer_height = 20
    assert siting.exposure_of(station).terrain_factor != first.terrain_factor


def test_unusable_surroundings_give_no_figure_and_say_why(tmp_path):
    station = beside_a_hill(tmp_path, latitude=36)
    row = standard(station)
    assert (row.basis, row.power_density) == ("unusable", None)
    assert "outside the map hill.tif" in str(siting.exposure_of(station).warnings[1])


def test_the_kermanshah_profile_takes_the_surroundings_out():
    station = make_station(roughness=0.03)
    observe(station)
    exposed = assessment_for(station, PROFILES["kermanshah"]).verdict
    Obstacle.objects.create(surroundings=Surroundings.objects.create(station=station), **BARN)
    assert recompute_now([station]) == []
    station = Station.objects.get()
    sheltered = assessment_for(station, PROFILES["kermanshah"])
    assert sheltered.verdict.height == 40
    assert sheltered.verdict.mean_speed > 1.05 * exposed.mean_speed
    assert "shelter model has not been checked" in " ".join(map(str, sheltered.caveats))
    assert station.standard_wind.power_density == approx(sheltered.verdict.power_density, rel=0.05)


def test_a_station_without_surroundings_costs_a_few_queries(django_assert_max_num_queries):
    station = make_station()
    with django_assert_max_num_queries(12):
        assert siting.exposure_of(station) is None
        siting.refresh(station, assessment())


def test_recomputing_does_not_load_the_map_libraries(home):
    code = (
        "import sys, django; django.setup(); import analysis.siting, analysis.tasks;"
        "sys.exit(' '.join({'rasterio', 'pyproj'} & set(sys.modules)) or None)"
    )
    settings = {"DJANGO_SETTINGS_MODULE": "windsite.settings", "WINDSITE_HOME": str(home)}
    root = Path(__file__).parents[3]
    assert subprocess.run([sys.executable, "-c", code], env=settings, cwd=root).returncode == 0
