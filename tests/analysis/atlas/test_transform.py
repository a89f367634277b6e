"""Carrying a whole climate between places."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analysis.atlas.climate import Climate
from analysis.atlas.exposure import Exposure, Place
from analysis.atlas.stability import HeatFluxes
from analysis.atlas.transform import regional_wind, standardise

CLIMATE = Climate(np.arange(1, 13) / 78, np.linspace(4, 9, 12), np.linspace(2.6, 1.3, 12))
USUAL, NEUTRAL = HeatFluxes(), HeatFluxes(0, 0, 0, 0)


def carried(climate, source, target, latitude=35, fluxes=USUAL):
    return regional_wind(climate, source, latitude, fluxes).at(target)


def level(roughness, height):
    return Exposure.flat(roughness).at(height)


def by_sector(low, high):
    return st.lists(st.floats(low, high), min_size=12, max_size=12).map(np.array)


def assert_same(ours, theirs):
    for name, values in vars(theirs).items():
        assert getattr(ours, name) == approx(values, rel=1e-6, nan_ok=True)


@pytest.mark.parametrize("roughness", [0, 0.03, 1.5])
def test_flat_uniform_ground_changes_nothing(roughness):
    assert_same(standardise(CLIMATE, Exposure.flat(roughness), 35, 10, 10, roughness), CLIMATE)


@settings(max_examples=20)
@given(
    by_sector(2e-4, 1.5), by_sector(0, 1), by_sector(0.5, 2), by_sector(-15, 15), by_sector(0.7, 4)
)
def test_a_site_predicts_itself(roughness, land, factor, turning, shape):
    place = Place(10, roughness, land, factor, turning)
    climate = Climate(CLIMATE.frequency, CLIMATE.scale, shape)
    assert_same(carried(climate, place, place), climate)


@pytest.mark.parametrize(("latitude", "speed"), [(35, 9.07), (10, 9.21), (0, 9.21), (-35, 9.07)])
def test_a_steady_wind_follows_the_drag_law_at_any_latitude(latitude, speed):
    steady = Climate(np.full(12, 1 / 12), np.full(12, 5.069), np.full(12, 40))  # 5 m/s
    found = carried(steady, level(0.4, 10), level(0.03, 40), latitude, NEUTRAL)
    assert found.mean_speed == approx(speed, abs=0.01)


@pytest.mark.parametrize(("latitude", "gains"), [(35, 11), (-35, 1)])
def test_rougher_ground_backs_the_wind_in_the_north_and_veers_it_in_the_south(latitude, gains):
    northerly = Climate(np.eye(12)[0], np.full(12, 7), np.full(12, 2))
    found = carried(northerly, level(0.03, 10), level(1.5, 10), latitude)
    assert set(np.flatnonzero(found.frequency)) == {0, gains}
    assert found.frequency.sum() == approx(1)


def test_calms_stay_calms_and_weight_every_figure():
    calmer = Climate(0.6 * CLIMATE.frequency, CLIMATE.scale, CLIMATE.shape)
    always, sometimes = (carried(one, level(0.4, 10), level(0.03, 40)) for one in (CLIMATE, calmer))
    assert sometimes.frequency.sum() == approx(0.6)
    assert sometimes.mean_speed == approx(0.6 * always.mean_speed)
    assert sometimes.power_density() == approx(0.6 * always.power_density())
    folded = sometimes.over_all_hours()
    assert folded.frequency.sum() == approx(1)
    assert (folded.mean_speed, folded.mean_cube) == approx(
        (sometimes.mean_speed, sometimes.mean_cube)
    )


def test_a_round_trip_returns_the_mean():
    there = carried(CLIMATE, level(0.4, 10), level(0.03, 50))
    back = carried(there, level(0.03, 50), level(0.4, 10))
    assert back.mean_speed == approx(CLIMATE.mean_speed, rel=0.005)


def test_wild_turning_loses_no_wind():
    wild = Place(10, np.full(12, 0.03), np.ones(12), np.ones(12), np.tile([60, 60, -60, -60], 3))
    found = carried(CLIMATE, level(0.03, 10), wild)
    assert (found.frequency >= 0).all()
    assert (found.frequency.sum(), found.mean_speed) == approx((1, CLIMATE.mean_speed))


def test_other_sector_counts_and_slices_without_wind():
    distributions = [np.full(16, 1 / 16), np.full(16, 6.0), np.full(16, 2.0)]
    rows = Climate(*(np.stack([law, np.full(16, np.nan)]) for law in distributions))
    found = standardise(rows, Exposure.flat(0.03), 35, 10, 10, 0.03)
    assert found.frequency[0] == approx(np.full(12, 1 / 12))
    assert found.scale[0] == approx(np.full(12, 6))
    assert not found.occupied[1].any()
