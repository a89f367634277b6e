import numpy as np
import pytest
import shapely
from pyproj import Geod
from scipy.spatial.distance import pdist

from analysis.farms.energy import farm_yield
from analysis.farms.layout import Boundary, Layout
from analysis.farms.optimiser import QuickPark, best_layout, optimise
from analysis.farms.rows import rows
from tests.analysis.farms.made_up import TURBINE, wind_from
from windsite.core.messages import Refusal

RING = shapely.box(0, 0, 2000, 2000) - shapely.box(400, 400, 1600, 1600)
PIECES = RING | shapely.Point(3000, 0).buffer(100)


def check_rules(points, count, boundary, spacing=300):
    assert len(points) == count
    assert shapely.contains_xy(boundary, *points.T).all()
    assert pdist(points).min() >= spacing - 1e-6


def test_north_is_true_north():
    longitude, latitude, _back = Geod(ellps="WGS84").fwd([59.9] * 2, [31] * 2, [0, 90], [2000] * 2)
    positions = list(zip(latitude, longitude, strict=True))
    layout = Layout.of_degrees(positions, origin=(31, 59.9))  # at the edge of a UTM zone
    assert np.allclose(layout.points, [(0, 2000), (2000, 0)], atol=0.01)
    assert np.allclose(layout.placed_at((31.2, 60)).positions, positions, rtol=0, atol=1e-8)


def test_bare_metres_are_from_the_place_unless_they_are_a_grids():
    assert Layout.of([(0, 0)]).placed_at((31, 61)).positions == [pytest.approx((31, 61))]
    with pytest.raises(Refusal, match="coordinate system is not known"):
        Layout.of([(340_000, 3_430_000)]).placed_at((31, 61))


def test_a_boundary_keeps_its_area_in_metres():
    area = shapely.box(61, 31, 61.1, 31.1)
    boundary = Boundary.of_degrees(area)
    on_the_earth = Geod(ellps="WGS84").geometry_area_perimeter(area)[0]
    assert boundary.area.area == pytest.approx(on_the_earth, rel=1e-5)
    assert boundary.in_degrees.symmetric_difference(area).area < 1e-10


def test_rows_stand_across_the_wind():
    east, north = rows(24, 100, direction=270).T.round(6)
    assert np.unique(east).tolist() == [-800, 0, 800]
    assert np.diff(np.unique(north)) == pytest.approx([300] * 7)
    assert east[0] == -800  # numbered from upwind


@pytest.mark.parametrize("count", [1, 2, 3, 7, 17, 500])
def test_any_count_is_laid_out(count):
    points = rows(count, 100, 335, near=(50, 70))
    assert len(np.unique(points.round(), axis=0)) == count
    assert points.mean(axis=0) == pytest.approx((50, 70))


def test_rows_in_a_wide_boundary_keep_their_spacing_and_stay_together():
    boundary = shapely.box(0, 0, 50_000, 50_000)
    points = rows(12, 100, 0, boundary, near=(10_000, 10_000))
    check_rules(points, 12, boundary)
    assert set(np.diff(np.unique(points[:, 1].round(3))).round()) == {800}
    assert np.abs(points - 10_000).max() < 1500


@pytest.mark.parametrize(
    ("boundary", "count"),
    [
        (PIECES, 12),
        (PIECES, 25),
        (shapely.box(0, 0, 901, 901), 16),  # only a square grid, not facing the wind, fits
        (shapely.Point(0, 0).buffer(590), 19),  # the best packing needs 150·(√2 + √6) = 580 m
        (shapely.LineString([(0, 0), (2000, 2300)]).buffer(5), 11),
    ],
)
def test_rows_close_up_before_they_refuse(boundary, count):
    check_rules(rows(count, 100, 335, boundary), count, boundary)


def test_a_boundary_too_small_says_what_would_fit():
    with pytest.raises(Refusal, match="too small for 5 turbines 300 m apart: room was found for 4"):
        rows(5, 100, 335, shapely.box(0, 0, 320, 320))


def test_the_best_layout_beats_rows_keeps_the_rules_and_is_repeatable():
    wind, shares = wind_from(330, 340, 340, 350, 90), []
    points = best_layout(12, TURBINE, wind, PIECES, progress=shares.append)
    check_rules(points, 12, PIECES)
    best, plain = (
        farm_yield(Layout.of(each), TURBINE, wind).wake_loss
        for each in (points, rows(12, 100, wind.prevailing, PIECES))
    )
    assert best < plain / 2
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == pytest.approx((0, 1), abs=0.01)
    assert (best_layout(12, TURBINE, wind, PIECES) == points).all()


def test_the_search_fills_a_boundary_with_no_room_to_spare():
    boundary = shapely.box(0, 0, 602, 602)
    check_rules(optimise(QuickPark(TURBINE, wind_from(20)), 9, boundary, 300), 9, boundary)


@pytest.mark.parametrize("offset", [(0, -500), (-300, -700), (200, -900), (0, 500)])
def test_the_searchs_quick_model_follows_park2(offset):
    wind = wind_from(350, 0, 10, 20, 20)
    model, farm = QuickPark(TURBINE, wind), farm_yield(Layout.of([(0, 0), offset]), TURBINE, wind)
    lost = -8.766 * model.energy(model.wakes(*np.array(offset, float)))
    assert lost == pytest.approx(farm.turbines[1].gross - farm.turbines[1].after_wakes, rel=0.06)
