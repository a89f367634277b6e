"""Each model by itself, against the method's worked values and exact properties."""

import numpy as np
import pytest
from pytest import approx

from analysis.atlas import drag
from analysis.atlas.grid import Grid
from analysis.atlas.ground import Zone
from analysis.atlas.shelter import Obstacle, shelter_factor, speed_deficit
from analysis.atlas.stability import HeatFluxes, stability_factors
from analysis.atlas.survey import Landscape, survey_station, survey_surroundings
from analysis.atlas.terrain import Flow, faded, ruggedness
from tests.analysis.atlas.landscapes import FRAME
from windsite.core.messages import Refusal

WEST = 9
HERE = np.zeros(1), np.zeros(1)


def said(exposure):
    return " ".join(map(str, exposure.warnings))


def test_the_drag_law_carries_a_speed_between_two_grounds():
    f, friction = drag.coriolis(35), 0.4 * 5 / np.log(10 / 0.1)
    aloft = drag.geostrophic_speed(friction, 0.1, f)
    smoother = drag.friction_velocity(aloft, 0.03, f)
    assert (aloft, smoother) == approx((10.981, 0.39506), rel=1e-4)
    angles = drag.cross_angle(np.array([friction, smoother]), aloft)
    assert angles == approx([26.42, 23.88], abs=0.01)


def test_the_drag_law_inverts_over_every_speed_and_ground():
    friction, roughness = np.meshgrid(np.geomspace(1e-3, 5, 30), np.geomspace(2e-4, 4, 30))
    aloft = drag.geostrophic_speed(friction, roughness, 1e-4)
    assert drag.friction_velocity(aloft, roughness, 1e-4) == approx(friction, rel=1e-6)


@pytest.mark.parametrize(
    ("roughness", "height", "on_mean", "on_spread"),
    [
        (0.03, 10, 0.9597, 1.1357),
        (0.03, 40, 1.0193, 1.0643),
        (0.03, 100, 1.1245, 1.0616),
        (0.4, 10, 0.9581, 1.1365),
        (0.4, 100, 1.0798, 1.0141),
        (drag.WATER, 10, 0.9957, 1.0368),
        (drag.WATER, 100, 1.0618, 1.0607),
    ],
)
def test_stability_factors(roughness, height, on_mean, on_spread):
    place = (np.array(9.0), height, np.array(roughness), np.array(float(roughness > drag.WATER)))
    assert stability_factors(*place, HeatFluxes()) == approx((on_mean, on_spread), abs=1e-4)
    assert stability_factors(*place, HeatFluxes(0, 0, 0, 0)) == approx((1, 1))


def test_one_roughness_change_in_one_sector():
    zones = (Zone(0.3), Zone(0.01, direction=270, start=2975))
    (found,) = survey_surroundings(Landscape(FRAME, zones), [10])
    assert found.roughness[WEST] == approx(0.02399, abs=1e-5)
    assert found.roughness_factor[WEST] == approx(0.78346, abs=1e-5)
    assert np.delete(found.roughness_factor, WEST) == approx(1)


def test_a_sectors_zone_wins_over_one_all_round_in_any_order():
    zones = [Zone(0, direction=0), Zone(0.5, end=300), Zone(0.1)]
    for order in (zones, zones[::-1]):
        (found,) = survey_surroundings(Landscape(FRAME).with_zones(order), [10])
        assert (found.roughness[0], found.land[0]) == approx((drag.WATER, 0))
        near = 1 - np.exp(-300 / 10_000)
        assert found.roughness[1] == approx(0.5**near * 0.1 ** (1 - near))


def test_ground_that_nobody_described_is_open_and_says_so():
    (found,) = survey_surroundings(Landscape(FRAME, (Zone(0.5, direction=90),)), [10])
    assert (found.roughness[3], found.roughness[WEST]) == approx((0.5, 0.03))
    assert "no roughness is given" in said(found)


def wall(distance, height=6, bearings=(240, 300), **more):
    """Across the west, `distance` away at its middle."""
    corner = distance / np.cos(np.radians(270 - bearings[0]))
    return Obstacle(bearings[0], corner, bearings[1], corner, height, **more)


@pytest.mark.parametrize(("tall", "x", "lost"), [(6, 60, 0.241), (6, 120, 0.192), (10, 300, 0.160)])
def test_pereras_formula(tall, x, lost):
    assert speed_deficit(wall(x, tall), np.array(x), 10, np.array(0.03)) == approx(lost, abs=1e-3)


def test_an_obstacle_shelters_the_sectors_that_it_fills_by_its_solidity():
    roughness = np.full(12, 0.03)
    solid, porous, twice = (
        1 - shelter_factor(obstacles, 0, 0, 10, roughness)
        for obstacles in ([wall(120, depth=10)], [wall(120, porosity=0.5)], [wall(120)] * 2)
    )
    assert solid[WEST] == approx(0.192, abs=0.002)
    assert solid[[WEST - 1, WEST + 1]] == approx(solid[WEST] / 2, rel=0.05)
    assert not solid[: WEST - 1].any()
    assert porous == approx(solid / 2)
    assert twice[WEST] == approx(1 - (1 - solid[WEST]) ** 2, abs=1e-4)


@pytest.mark.parametrize(
    ("obstacle", "warning"),
    [
        (wall(120), "has not been checked"),
        (wall(12, 12), "under five times its height"),
        (wall(400), "too far or too low"),
        (wall(60, 2), "too far or too low"),
    ],
)
def test_the_shelter_models_limits_are_told(obstacle, warning):
    (found,) = survey_station(Landscape(FRAME, (Zone(0.03),), (obstacle,)), [10])
    assert warning in said(found)
    assert min(found.shelter_factor) > 0


@pytest.mark.parametrize(
    "make",
    [
        lambda: Obstacle(10, 50, 10, 80, 5),
        lambda: wall(50, porosity=1.5),
        lambda: wall(50, height=0),
        lambda: Zone(9),
        lambda: Zone(0.1, start=500, end=100),
        lambda: HeatFluxes(land_spread=-1),
        lambda: survey_surroundings(Landscape(FRAME, (Zone(3),)), [5]),
        lambda: survey_surroundings(Landscape(FRAME, (Zone(0.1),)), [250]),
    ],
)
def test_what_makes_no_sense_is_refused(make):
    with pytest.raises(Refusal):
        make()


@pytest.mark.parametrize(("height", "crest"), [(10, 0.1831), (40, 0.1061)])
def test_the_crest_of_waves(height, crest):
    waves = Grid(np.tile(20 * np.cos(2 * np.pi * np.arange(64) * 50 / 1600), (8, 1)), 0, 0, 50)
    factor, turning = Flow(waves, height, 0.03).at(*HERE, np.array([270, 0, 225]))
    assert factor[0, :2] == approx([1 + crest, 1], abs=1e-4)
    # Only the part across the ridges speeds up, so a south-west wind turns towards the west.
    assert turning[0] == approx([0, 0, np.degrees(np.arctan(1 + crest)) - 45], abs=0.01)


def test_the_disturbance_is_linear_and_the_same_from_opposite_directions():
    hills = np.random.default_rng(1).normal(size=(40, 40))
    along = []
    for scale in (0, 1, 3):
        flow = Flow(faded(Grid(900 + scale * hills, -2000, -2000, 100)), 30, 0.1)
        factor, turning = (values[0] for values in flow.by_sector(*HERE, 12))
        assert (factor[:6], turning[:6]) == (approx(factor[6:]), approx(turning[6:]))
        along.append(factor * np.cos(np.radians(turning)) - 1)
    assert along[0] == approx(0)
    assert along[2] == approx(3 * along[1])
    assert np.abs(along[1]).max() > 1e-3


@pytest.mark.parametrize(("slope", "share"), [(0.29, 0), (0.6, 2 / 3)])
def test_ruggedness_of_a_tilted_plane(slope, share):
    # A line is steep where slope·|cos(angle)| > 0.3, which for 0.6 is within 60° of the fall.
    plane = Grid(np.tile(slope * 100 * np.arange(81.0), (81, 1)), -4000, -4000, 100)
    (index,) = ruggedness(plane, *HERE, 12)
    assert index.mean() == approx(share)
    assert (index[0], index[3]) == (0, share > 0)
