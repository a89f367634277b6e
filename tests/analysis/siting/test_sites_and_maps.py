"""Carrying a stored station's wind to candidate sites and maps."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from analysis.models.siting import WindMap
from analysis.models.turbines import Turbine
from analysis.siting import maps, sites
from analysis.siting.sources import Source
from analysis.wind import density
from tests.analysis.atlas.landscapes import HILL, PLAIN, hill
from tests.analysis.siting.places import (
    CALM,
    assessment,
    beside_a_hill,
    make_raster,
    make_site,
    make_station,
    readings,
    refresh,
)

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def one_turbine():
    """It gives its full 100 kW from 3.065 m/s, so its yield follows from counting readings."""
    Turbine.objects.all().delete()
    points = [[2.5, 0], [3.06, 0], [3.07, 100], [10, 100], [25, 100]]
    limits = {"rated_power": 100, "hub_height": 10, "cut_in": 3.05, "cut_out": 25}
    return Turbine.objects.create(name="Flat", points=points, **limits)


def outcome(site):
    refresh(site.station)
    site.refresh_from_db()
    return sites.outcomes([site], Source.stored(site.station_id))[0]


def said(prediction):
    return " ".join(map(str, prediction.warnings))


def test_a_site_at_the_station_predicts_the_stations_own_readings(tmp_path):
    station = beside_a_hill(tmp_path)
    WindMap.objects.create(station=station, nodes=10, radius=1)
    found = outcome(make_site(station)).prediction
    speed, low = readings(2928)[0], found.heights[0]
    air = density.standard_atmosphere(PLAIN)
    assert (low.height, found.air_density) == approx((10, air), rel=1e-3)
    assert low.mean_speed == approx(speed.mean(), rel=0.01)
    assert low.power_density == approx(air / 2 * np.mean(speed**3), rel=0.005)
    assert low.operating_hours == approx(8766 * np.mean(speed >= 3), rel=0.02)
    assert found.climate.frequency.sum() == approx(1 - CALM, abs=0.002)
    # Thin air raises the speed at which the curve steps up.
    running = np.mean(speed * np.cbrt(air / 1.225) > 3.065)
    assert found.best_yield.gross_energy == approx(876.6 * running, rel=0.02)
    assert (
        found.best_yield.p90 < found.best_yield.p50 == approx(0.9 * found.best_yield.gross_energy)
    )


def test_a_hilltop_is_windier_thinner_and_less_certain_and_typed_values_win(tmp_path):
    station = beside_a_hill(tmp_path)
    WindMap.objects.create(station=station, nodes=10, radius=1)
    top = outcome(make_site(station, *HILL)).prediction
    assert top.assessed.mean_speed > 1.08 * Source.stored(station.pk).figures_at(50).mean_speed
    assert (top.elevation, top.distance) == approx((PLAIN + 60, 1.803), rel=1e-3)
    assert top.transfer_uncertainty > 0.055
    typed = outcome(make_site(station, *HILL, elevation=2500, roughness=0.5)).prediction
    assert typed.air_density == approx(0.957, abs=0.001)  # the standard atmosphere's
    assert typed.exposure.roughness == approx([0.5] * 12)
    assert "entered as 2500 m" in said(typed)
    assert "no roughness of its own" in said(top)
    assert "no roughness of its own" not in said(typed)
    assert "outside the map" in str(outcome(make_site(station, 20_000)).refusal)


def test_a_far_or_rugged_site_says_so(tmp_path):
    station = make_station()
    assert "30 km from the station" in said(outcome(make_site(station, 30_000)).prediction)
    assert "more than 200 km" in str(outcome(make_site(station, 300_000)).refusal)

    def ridges(x, y):
        return PLAIN + 100 * np.sin(x / 150) * (x > 3800)

    station = beside_a_hill(tmp_path, code="B")
    station.surroundings.elevation_map = make_raster(tmp_path, ridges, "r", reach=9000, cells=200)
    station.surroundings.save()
    found = sites.outcomes([make_site(station, 5000)], Source.of(station, assessment()), wait=True)
    for words in ("likely overstated", "ground is steep"):
        assert words in said(found[0].prediction)


def test_a_site_follows_new_readings_at_once_and_never_shows_an_outdated_survey(one_turbine):
    site = make_site(make_station(), 500)
    before = outcome(site).prediction.assessed.mean_speed
    refresh(site.station, factor=2)
    source = Source.stored(site.station_id)
    assert sites.outcomes([site], source)[0].prediction.assessed.mean_speed > 1.8 * before
    site.roughness = 1
    assert sites.outcomes([site], source) == [sites.Outcome(site)]
    one_turbine.hub_height = 250
    one_turbine.save()
    assert "above 200 m are left out" in said(outcome(site).prediction)


def test_a_map_comes_by_itself_and_is_remade_only_when_it_would_change(
    tmp_path, django_capture_on_commit_callbacks, monkeypatch
):
    monkeypatch.setattr(WindMap._meta.get_field("nodes"), "_get_default", lambda: 10)
    station = beside_a_hill(tmp_path)

    def file_after(factor):
        with django_capture_on_commit_callbacks(execute=True):
            refresh(station, factor)
        return WindMap.objects.get().file

    first = file_after(1)
    assert file_after(1.0001) == first
    Path(file_after(3).path).unlink()
    assert Path(file_after(3).path).exists()
    second = file_after(2)
    assert Path(second.path).exists()
    assert not Path(first.path).exists()
    field = maps.read_field(second.name)[0]
    assert field.elevation[5, 6] == approx(hill(1500, 500), abs=1)
    assert np.nanmax(field.mean_speed) == field.mean_speed[5:7, 6].max()
    assert "blank" in str(maps.summary_of(WindMap.objects.get()).warnings[0])

    with django_capture_on_commit_callbacks(execute=True):
        station.surroundings.delete()
        refresh(station, 2)
    assert not WindMap.objects.exists()
    assert not Path(second.path).exists()
