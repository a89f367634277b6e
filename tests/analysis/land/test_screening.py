"""Screening made-up ground, whose areas and yields are known in closed form."""

from dataclasses import replace
from math import gamma, pi

import numpy as np
import pytest
import rasterio
import shapely
from pyproj import Geod
from scipy import integrate, stats
from shapely import LineString, Point, box

from analysis.atlas.rasters import MapFile
from analysis.economics.assumptions import INDICATIVE, Connection, Loss
from analysis.land import cells, ground
from analysis.land.exclusions import Cover, Exclusion
from analysis.land.pricing import Instrument, PricedLand
from analysis.land.rules import Rules
from analysis.land.screening import Layers, screen
from analysis.land.wind_maps import WindRaster
from analysis.turbines.catalogue import built_in
from stations.quality.neighbours import distance_km
from tests.analysis.land.made_up import CURVES, REGION, at, features, in_degrees, raster, wind
from windsite.core.messages import Refusal


@pytest.fixture
def screened(tmp_path):
    def run(*maps, region=REGION, curves=CURVES, **layers):
        given = Layers(in_degrees(region)[0], maps or [wind(tmp_path)], **layers)
        return screen(given, curves, tmp_path / "land.tif")

    return run


def factor(scale, shape=2.0, density=1.225):
    """By quadrature, with cut-out at the true speed."""
    curve, thinning = CURVES[0], (density / 1.225) ** (1 / 3)

    def power(speed):
        kilowatts = np.interp(speed * thinning, curve.speeds, curve.power)
        return kilowatts * stats.weibull_min.pdf(speed, shape, scale=scale)

    return integrate.quad(power, 3, 25, limit=200)[0] / 1000


def test_a_cells_factor_follows_from_its_a_k_and_density(screened, tmp_path):
    values = {"combined-Weibull-A": 8.37, "combined-Weibull-k": 1.73, "air-density": 1.031}
    land = screened(*(wind(tmp_path, value, name) for name, value in values.items()))
    assert land.zones[0].gross_factor == pytest.approx(factor(8.37, 1.73, 1.031), rel=0.002)
    assert land.zones[0].hub_height == 100  # the map's, which a tower for 80 m can reach


def test_energies_are_averaged_and_never_speeds(screened, tmp_path):
    stripes = wind(tmp_path, lambda east, north: np.where(east % 0.8 < 0.4, 6.5, 12), cell=0.2)
    land = screened(stripes, usual_elevation=-100)
    mean = sum(zone.km2 * zone.gross_factor for zone in land.zones) / land.eligible_km2
    assert mean == pytest.approx(np.mean([factor(v / gamma(1.5)) for v in (6.5, 12)]), rel=0.005)


def test_k_follows_from_the_power_density_and_so_it_does_in_our_own_maps(screened, tmp_path):
    speed, power = 9 * gamma(1 + 1 / 1.6), 1.225 / 2 * 9**3 * gamma(1 + 3 / 1.6)
    atlas = wind(tmp_path, speed), wind(tmp_path, power, "power-density")
    own = raster(tmp_path / "a.tif", [speed, power, -100, 0], WINDSITE_FORMAT=1, HEIGHT_M=100)
    for maps in (atlas, [WindRaster.of(MapFile(own))]):
        zone = screened(*maps, usual_elevation=-100).zones[0]
        assert (zone.scale, zone.shape) == pytest.approx((9, 1.6), rel=0.002)


def test_a_map_far_below_the_hub_is_carried_up_and_so_is_the_least_speed(screened, tmp_path):
    land = screened(wind(tmp_path, 5.5, height=50), usual_elevation=-50)  # 6.07 m/s at 100 m
    assert land.eligible_km2 == pytest.approx(400, rel=0.002) and land.zones[0].hub_height == 80
    expected = factor(5.5 * 1.6 ** (1 / 7) / gamma(1.5))
    assert land.zones[0].gross_factor == pytest.approx(expected, rel=0.003)
    assert screened(wind(tmp_path, 5.4, height=50)).eligible_km2 == 0


@pytest.mark.parametrize(
    ("code", "declared"), [(-999, -999), (-999, None), (9999, None), (0, None)]
)
def test_ground_with_no_wind_data_is_unknown_whatever_its_code(screened, tmp_path, code, declared):
    land = screened(
        wind(tmp_path, lambda east, north: np.where(east < -5, code, 8), nodata=declared)
    )
    assert (land.eligible_km2, land.unknown_km2) == pytest.approx((300, 100), rel=0.002)


def test_ground_beyond_the_elevation_or_cover_map_is_unknown(screened, tmp_path):
    small = MapFile(raster(tmp_path / "small.tif", 7, cell=0.1, reach=5))
    assert screened(elevation=[small]).eligible_km2 == pytest.approx(9.8**2, rel=0.01)
    land = screened(exclusions=[Exclusion("cover", Cover(small, ((1, 2),)), 0)])
    assert (land.eligible_km2, land.unknown_km2) == pytest.approx((100, 300), rel=0.002)


def test_a_feature_outside_the_region_reaches_in(screened):
    land = screened(exclusions=[Exclusion("town", features(Point(12, 0)), 5000)])
    segment = 25 * np.arccos(0.4) - 2 * np.sqrt(21)
    assert land.exclusions[0].alone_km2 == pytest.approx(segment, rel=0.01)


def test_each_check_is_given_alone_and_in_order(screened):
    one, other = (Exclusion(str(x), features(box(x, 0, x + 4, 5)), 0) for x in (0, 3))
    second = screened(exclusions=[one, other]).exclusions[1]
    assert (second.alone_km2, second.in_order_km2) == pytest.approx((20, 15))


def test_roads_cut_no_zone_but_a_lake_does(screened):
    strips = [x / 2 for x in range(-19, 20, 2)]
    roads = features(*(LineString([(x, -11), (x, 11)]) for x in strips))
    lakes = features(*(box(x - 0.2, -11, x + 0.2, 11) for x in strips))
    rules = Rules(least_zone=60)  # more than a strip of 0.6 by 20 km holds
    crossed = screened(exclusions=[Exclusion("roads", roads, 200)], rules=rules)
    parted = screened(exclusions=[Exclusion("lakes", lakes, 0)], rules=rules)
    assert crossed.eligible_km2 == parted.eligible_km2 == pytest.approx(240)
    assert sum(zone.km2 for zone in crossed.zones) == pytest.approx(240) and parted.zones == []


def test_the_blocks_leave_no_seam(screened, tmp_path, monkeypatch):
    hills = raster(tmp_path / "dem.tif", lambda east, north: 900 + 250 * np.sin(east + north), 0.1)
    cover = raster(tmp_path / "cover.tif", lambda east, north: np.hypot(east, north) < 1, 0.1)
    layers = {
        "elevation": [MapFile(hills)],
        "exclusions": [
            Exclusion("town", features(Point(0.3, 4)), 2000),
            Exclusion("cover", Cover(MapFile(cover)), 1500),
        ],
        "grid": features(LineString([(-30, -20), (30, -20)])),
    }
    whole = screened(**layers)
    monkeypatch.setattr(cells, "BLOCK", 100)
    in_blocks = screened(**layers)
    assert whole.exclusions[1].alone_km2 == pytest.approx(pi * 2.5**2, rel=0.02)
    assert in_blocks.exclusions == whole.exclusions and whole.exclusions[2].alone_km2 > 100
    assert sum(z.km2 for z in in_blocks.zones) == pytest.approx(sum(z.km2 for z in whole.zones))


def test_zones_points_outlines_and_the_raster_agree(screened, tmp_path):
    lake = Exclusion("lake", features(Point(3, 3).buffer(4)), 300)
    land = screened(wind(tmp_path, lambda east, north: 7 + east / 8), exclusions=[lake])
    path = tmp_path / "land.tif"
    found = ground.points(path, land.exclusions, [(z.latitude, z.longitude) for z in land.zones])
    assert [point.zone for point in found] == [zone.number for zone in land.zones]
    outlines = ground.outlines(path, land.zones)
    areas = [abs(Geod(ellps="WGS84").geometry_area_perimeter(one)[0]) / 1e6 for one in outlines]
    assert areas == pytest.approx([zone.km2 for zone in land.zones], rel=0.001)
    assert min(areas) >= 20 / 3 - 0.01 and shapely.is_valid(outlines).all()
    wet, calm, abroad = ground.points(path, land.exclusions, [at(3, 3), at(-9, 0), at(90, 0)])
    assert [[c.name for c in p.reasons] for p in (wet, calm)] == [["lake"], ["low_wind"]]
    assert calm.mean_speed == pytest.approx(7 - 9 / 8, abs=0.03) and abroad.state == "outside"
    with (
        rasterio.MemoryFile(ground.eligible_geotiff(path, land, {})) as memory,
        memory.open() as file,
    ):
        assert (file.read(1) == 1).sum() / 100 == pytest.approx(land.eligible_km2)


@pytest.mark.parametrize(
    ("speed", "turbine", "too_weak"),
    [
        (8, "Enercon E-141-4200", False),
        (9, "Enercon E-126-4200", False),
        (11, "Enercon E-126-4200", True),
    ],
)
def test_a_zone_takes_the_best_turbine_that_is_strong_enough(
    screened, tmp_path, speed, turbine, too_weak
):
    zone = screened(wind(tmp_path, speed), curves=built_in()).zones[0]
    assert (zone.turbine, zone.below_class) == (turbine, too_weak)


def test_a_zones_cost_is_the_formula_with_its_line_and_road(screened):
    lines = {"grid": features(Point(0, -200)), "roads": features(LineString([(-99, 50), (99, 50)]))}
    priced = PricedLand(screened(**lines), INDICATIVE)
    best, recovery = priced.zones[0], 0.08 / (1 - 1.08**-20)
    assert best.zone.km_to_road == pytest.approx(45, abs=0.3)
    capital = 1_968_000 + 71_000 + 1000 * best.zone.km_to_grid + 407_000 / 50 * best.zone.km_to_road
    energy = 8766 * best.zone.gross_factor * 0.9 * 0.94
    assert best.cost == pytest.approx((capital * recovery + 43_000) / energy, rel=1e-4)
    assert [one.cost for one in priced.zones] == sorted(one.cost for one in priced.zones)
    between = (priced.zones[0].cost + priced.zones[-1].cost) / 2
    at_tariff = replace(INDICATIVE, terms=INDICATIVE.terms.at_price(between))
    assert PricedLand(priced.land, at_tariff).paying_mw == pytest.approx(600, rel=0.01)


def test_wakes_are_added_only_where_the_cost_set_has_none(screened):
    own = replace(INDICATIVE, losses=(Loss("Array losses", 0.08), Loss("Other", 0.1)))
    assert PricedLand(screened(), own).loss == pytest.approx(1 - 0.92 * 0.9)


def test_connection_costs_follow_the_currency_and_a_slip_of_unit_is_refused():
    sizes = tuple(
        replace(one, capital=one.capital * 1e6, running_cost=0) for one in INDICATIVE.sizes
    )
    rials = replace(INDICATIVE, sizes=sizes, connection=Connection(substation=0))
    assert rials.connecting(10, 20, None) == pytest.approx(10 * 20 * 1000 * 1e6)
    with pytest.raises(Refusal, match="Check its unit and its currency"):
        replace(rials, connection=Connection(line=1000))


def test_masts_spread_and_prefer_ground_that_nothing_measures(screened, tmp_path):
    gentle = wind(tmp_path, lambda east, north: 8 + east / 400, reach=45, cell=0.5)
    land = screened(gentle, region=box(-40, -5, 40, 5))

    def sites(*instruments):
        chosen = PricedLand(land, INDICATIVE, None, instruments).mast_sites
        return [(site.zone.zone.latitude, site.zone.zone.longitude) for site in chosen]

    free = sites()
    assert distance_km(free[0], at(35, 0)) < 1 and distance_km(free[0], free[1]) >= 19.5
    for is_mast in (False, True):
        assert distance_km(sites(Instrument("A", *at(35, 0), is_mast))[0], at(35, 0)) >= 19.5


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("wind.tif", 7, "which quantity it holds"),
        ("XXX_wind-speed.tif", 7, "or at which height"),
        ("wind-speed_250m-grid_100m.tif", 7, "or at which height"),
        ("XXX_wind-speed_100m.tif", 450, "are around 450, but a map of mean speed"),
        ("XXX_air-density_100m.tif", 7, "are around 7, but a map of air density"),
    ],
)
def test_a_raster_whose_name_or_values_do_not_tell_is_refused(tmp_path, name, value, cause):
    with pytest.raises(Refusal, match=cause):
        WindRaster.of(MapFile(raster(tmp_path / name, value)))


def test_a_region_or_raster_past_its_limit_is_refused(screened, tmp_path):
    with pytest.raises(Refusal, match="limit of 2500 km"):
        screened(region=box(-1500, -10, 1500, 10))
    vast = {"crs": 4326, "transform": rasterio.Affine(1e-5, 0, 61, 0, -1e-5, 31), "sparse_ok": True}
    path = tmp_path / "XXX_wind-speed_100m.tif"
    rasterio.open(path, "w", "GTiff", 10**5, 10**5, 1, dtype="uint8", tiled=True, **vast).close()
    with pytest.raises(Refusal, match="limit of 5000 million cells"):
        WindRaster.of(MapFile(path))
