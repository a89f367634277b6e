"""Maps in any format and coordinate system, and maps that cannot serve."""

import json
import zipfile

import numpy as np
import pytest
import rasterio
from affine import Affine
from pytest import approx

from analysis.atlas.climate import Climate
from analysis.atlas.drag import WATER
from analysis.atlas.frame import Frame
from analysis.atlas.grid import Grid
from analysis.atlas.ground import Zone
from analysis.atlas.land_cover import parse_table
from analysis.atlas.layers import read_cover, read_relief
from analysis.atlas.maps import from_geotiff, to_geotiff, wind_field
from analysis.atlas.rasters import MapFile
from analysis.atlas.survey import Landscape, survey_station, survey_surroundings
from analysis.atlas.tables import built_in_table
from analysis.atlas.terrain import Flow, faded
from analysis.atlas.transform import regional_wind
from tests.analysis.atlas.landscapes import (
    FRAME,
    HILL,
    PLAIN,
    UTM,
    degrees,
    hill,
    lake,
    plain,
    save,
)
from windsite.core.messages import Refusal

WORLDCOVER = parse_table(built_in_table("worldcover"))
CLIMATE = Climate(np.arange(1, 13) / 100, np.linspace(4, 9, 12), np.full(12, 2))
EAST, WEST = 3, 9
FLANK = (HILL[0] - 400, HILL[1] - 200)


def on(path, x=0, y=0, **options):
    landscape = Landscape(FRAME, (Zone(0.03),), elevation_map=MapFile(path, **options))
    return survey_surroundings(landscape, [20], x, y)[0]


def said(exposure):
    return " ".join(map(str, exposure.warnings))


def assert_like_the_hill_itself(found, tolerance=0.004):
    axis = np.arange(-8000, 8001, 100.0)
    exact = Flow(faded(Grid(hill(axis[None, :], axis[:, None]), -8000, -8000, 100)), 20, 0.03)
    factor, turning = exact.by_sector(*np.array(FLANK)[:, None], 12)
    assert found.terrain_factor == approx(factor[0], abs=tolerance)
    assert found.turning == approx(turning[0], abs=40 * tolerance)
    assert found.elevation == approx(hill(*FLANK), abs=1)
    assert factor.max() > 1.1


@pytest.mark.parametrize(
    ("name", "driver", "crs"),
    [
        ("utm.tif", "GTiff", UTM),
        ("degrees.tif", "GTiff", "EPSG:4326"),
        ("mercator.tif", "GTiff", "EPSG:3857"),
        ("turned.tif", "GTiff", "EPSG:3035"),  # its north is 30° off here
        ("feet.tif", "GTiff", "+proj=utm +zone=38 +datum=WGS84 +units=ft"),
        ("text.asc", "AAIGrid", UTM),
        ("binary.flt", "EHdr", UTM),
    ],
)
def test_any_format_and_coordinate_system_gives_the_same_hill(tmp_path, name, driver, crs):
    found = on(save(tmp_path / name, hill, crs, driver=driver, reach=7000, cells=170), *FLANK)
    assert_like_the_hill_itself(found)
    assert not found.warnings


def test_a_zip_of_tiles_is_one_map(tmp_path):
    with rasterio.open(save(tmp_path / "whole.tif", hill, reach=7000)) as whole:
        values, profile = whole.read(1), whole.profile
    with zipfile.ZipFile(tmp_path / "tiles.zip", "w") as tiles:
        for start, part in ((0, values[:, :76]), (76, values[:, 76:])):  # the seam is on the hill
            corner = profile["transform"] @ Affine.translation(start, 0)
            shape = {"width": part.shape[1], "transform": corner}
            with rasterio.open(tmp_path / "part.tif", "w", **{**profile, **shape}) as tile:
                tile.write(part, 1)
            tiles.write(tmp_path / "part.tif", f"folder/{start}.tif")
    found = on(tmp_path / "tiles.zip", *FLANK)
    assert_like_the_hill_itself(found, tolerance=0.015)
    assert not found.warnings


def test_a_zipped_srtm_tile_has_its_summit_where_it_belongs(shared):
    summit = Frame(45 - 875 / 1200, -72 + 836 / 1200)  # Mount Washington, 1,908 m in this tile
    tile = MapFile(shared / "data/atlas/terrain/N44W072.hgt.zip")
    (found,) = survey_station(Landscape(summit, elevation_map=tile), [10], elevation=1400)
    assert found.elevation == approx(1908, abs=3)
    for words in ("ground is steep", "do not rely", "entered as 1400 m"):
        assert words in said(found)


def test_flat_uniform_maps_change_nothing(tmp_path):
    grass = MapFile(
        save(tmp_path / "c.tif", lambda x, y: 30 + 0 * x, reach=12_000), table=WORLDCOVER
    )
    landscape = Landscape(FRAME, (), (), MapFile(save(tmp_path / "e.tif", plain)), grass)
    (found,) = survey_surroundings(landscape, [10])
    assert found.speed_factor == approx(np.ones(12), abs=1e-4)
    assert found.turning == approx(np.zeros(12), abs=1e-2)
    assert found.roughness == approx(np.full(12, 0.03))
    assert (found.mean_ruggedness, found.warnings) == (0, ())
    wind = regional_wind(CLIMATE, found.at(10), FRAME.latitude, found.fluxes)
    field = wind_field(wind, landscape, 10, 2000, 5, lambda z: 1.1 + 0 * z)
    assert field.mean_speed == approx(np.full((5, 5), CLIMATE.mean_speed), rel=1e-3)
    assert field.power_density == approx(np.full((5, 5), CLIMATE.power_density(1.1)), rel=1e-3)


def holed(radius, at=HILL, mark=-9999):
    return lambda x, y: np.where(np.hypot(x - at[0], y - at[1]) < radius, mark, plain(x, y))


@pytest.mark.parametrize(
    ("mark", "nodata"), [(0, 0), (-32768, None), (np.nan, None), (32767, None)]
)
def test_a_small_void_is_filled_and_told_however_it_is_marked(tmp_path, mark, nodata):
    found = on(save(tmp_path / "e.tif", holed(300, mark=mark), nodata=nodata))
    assert found.terrain_factor == approx(np.ones(12), abs=1e-3)
    assert "voids were filled" in said(found)


def test_a_map_that_ends_early_is_told(tmp_path):
    assert "It should reach 5 km" in said(on(save(tmp_path / "e.tif", plain, reach=3000)))


@pytest.mark.parametrize(
    ("ground", "options", "cause"),
    [
        (holed(200, (0, 0)), {}, "no data at the point"),
        (holed(1400), {}, "for over 10%"),
        (holed(1e6), {}, "no data at the point"),
        (plain, {"reach": 1000}, "too small: it ends 1.0 km"),
        (plain, {"cells": 20}, "too coarse"),
        (plain, {"labelled": False}, "which coordinate system"),
    ],
)
def test_an_unusable_map_is_refused_by_name(tmp_path, ground, options, cause):
    with pytest.raises(Refusal, match=cause) as refused:
        on(save(tmp_path / "ground.tif", ground, **options))
    assert "ground.tif" in str(refused.value)


def test_a_coordinate_system_given_by_hand(tmp_path):
    path = save(tmp_path / "e.asc", plain, driver="AAIGrid", labelled=False)
    assert on(path, crs="32638").elevation == approx(PLAIN)
    for crs, cause in (("32639", "outside the map"), ("4326", "not degrees"), ("x", "not a known")):
        with pytest.raises(Refusal, match=cause):
            on(path, crs=crs)


def test_files_that_are_no_maps(tmp_path):
    whole = save(tmp_path / "whole.tif", hill).read_bytes()
    pointer = f"<VRTDataset><SourceFilename>{tmp_path}/whole.tif</SourceFilename></VRTDataset>"
    contents = {"a.tif": b"", "b.tif": whole[:9000], "c.zip": b"PK", "d.vrt": pointer.encode()}
    for name, content in {**contents, "renamed.hgt": bytes(2 * 1201**2)}.items():
        (tmp_path / name).write_bytes(content)
        with pytest.raises(Refusal, match=f"{name} cannot be read as a map"):
            on(tmp_path / name)


def test_land_cover_gives_the_roughness_and_typed_values_override_it(tmp_path):
    cover = MapFile(save(tmp_path / "c.tif", lake, reach=12_000, cells=480), table=WORLDCOVER)
    landscape = Landscape(FRAME, cover_map=cover)
    (mapped,) = survey_surroundings(landscape, [10])
    near = 1 - np.exp(-1010 / 10_000)  # the shore's mean distance across the sector
    assert mapped.land[WEST] == approx(near, abs=0.005)
    assert mapped.roughness[WEST] == approx(0.03**near * WATER ** (1 - near), rel=0.03)
    assert (mapped.roughness[EAST], mapped.land[EAST]) == approx((0.03, 1))
    typed = landscape.with_roughness(0.5).with_zones([Zone(0.1, direction=270)])
    (found,) = survey_surroundings(typed, [10])
    near = 1 - np.exp(-500 / 10_000)
    assert found.roughness[EAST] == approx(0.5**near * 0.03 ** (1 - near))
    assert found.roughness[WEST] == approx(0.1)


def test_classes_are_never_averaged_and_no_data_is_not_water(tmp_path):
    def stripes(x, y):  # trees and grass, whose mean code would be shrubs
        return np.where(np.hypot(x - 500, y) < 100, 0, np.tile([10, 30], (len(x), len(x) // 2)))

    path = save(tmp_path / "c.tif", stripes, reach=1000, cells=160)
    cover = read_cover(MapFile(path, table=WORLDCOVER), FRAME, 0, 0, 800)
    assert np.exp(cover.log_roughness.values.mean()) == approx(np.sqrt(1.5 * 0.03), rel=0.05)
    assert cover.land.values.min() == 1
    assert cover.coverage.void.any()


@pytest.mark.parametrize(("table", "cause"), [(None, "roughness table"), ({30: 0.03}, "lacks: 80")])
def test_classes_need_a_table_that_has_them(tmp_path, table, cause):
    with pytest.raises(Refusal, match=cause):
        read_cover(MapFile(save(tmp_path / "c.tif", lake), table=table), FRAME, 0, 0, 3000)


def test_real_land_cover_has_the_sea_on_the_right_side(shared):
    path = shared / "data/atlas/terrain/worldcover_2021_sao_tome.tif"
    cover = read_cover(MapFile(path, table=WORLDCOVER), Frame(0.3412, 6.7213), 0, 0, 6000)
    assert cover.land.at([-5000, 5000], 0) == approx([1, 0])  # the town is on the east coast


def test_the_built_in_tables_are_dtus(shared):
    for key, name, first in (("worldcover", "WorldCover", 10), ("corine", "CORINE", 111)):
        theirs = json.loads((shared / f"data/atlas/roughness_tables/{name}.json").read_text())
        ours = {code: z0 for code, z0 in parse_table(built_in_table(key)).items() if code >= first}
        assert ours == {code: theirs[str(code)]["z0"] for code in ours}
        assert len(ours) in (11, 44)


def test_a_map_agrees_with_single_points_and_its_geotiff_lies_where_it_should(tmp_path):
    cover = MapFile(save(tmp_path / "c.tif", lake, reach=15_000, cells=300), table=WORLDCOVER)
    landscape = Landscape(FRAME, (), (), MapFile(save(tmp_path / "e.tif", hill)), cover)
    (station,) = survey_surroundings(landscape, [10])
    wind = regional_wind(CLIMATE, station.at(10), FRAME.latitude, station.fluxes)
    field = wind_field(wind, landscape, 50, 5250, 21, lambda z: 1.2 + 0 * z)  # nodes 500 m apart
    (tmp_path / "wind.tif").write_bytes(content := to_geotiff(field, FRAME, 5250, {}))
    with rasterio.open(tmp_path / "wind.tif") as raster:
        assert raster.descriptions[:2] == ("mean_speed", "power_density")
        latitude, longitude = degrees(*HILL)
        (x,), (y,) = rasterio.warp.transform("EPSG:4326", raster.crs, [longitude], [latitude])
        speed, power, elevation, _ = next(raster.sample([(x, y)]))
    top = wind.at(survey_surroundings(landscape, [50], *HILL)[0].at(50))
    assert (speed, power) == approx((top.mean_speed, top.power_density(1.2)), rel=0.01)
    assert elevation == approx(PLAIN + 60, abs=1)
    assert np.isnan(field.mean_speed[0]).all()  # within 2 km of the elevation map's edge
    again, frame, radius = from_geotiff(content)
    assert (frame, radius) == (FRAME, 5250)
    assert again.mean_speed == approx(field.mean_speed, nan_ok=True)


def test_a_rounded_position_is_doubted_on_a_map(tmp_path):
    relief = MapFile(save(tmp_path / "e.tif", plain))
    for frame, doubted in (
        (Frame(34.51, 47.49), True),
        (Frame(34.5167, 47.4833), True),
        (FRAME, False),
    ):
        (found,) = survey_station(Landscape(frame, elevation_map=relief), [10])
        assert ("seems rounded" in said(found)) == doubted


def test_asters_count_of_scenes_is_no_elevation(tmp_path):
    relief = save(tmp_path / "ASTGTMV003_N34E047_dem.tif", hill)
    # It lies first by name, and would fill the other's place.
    counts = save(tmp_path / "ASTGTMV003_N34E046_num.tif", lambda east, north: 0 * east + 7)
    with zipfile.ZipFile(tmp_path / "aster.zip", "w") as archive:
        for path in (relief, counts):
            archive.write(path, path.name)
    found = read_relief(MapFile(tmp_path / "aster.zip"), FRAME, *HILL, 500)
    assert found.elevation.at(*HILL) == approx(PLAIN + 60, abs=1)
    with pytest.raises(Refusal, match="a layer of counts"):
        on(counts)


@pytest.mark.parametrize("unit", ["ft", "US survey foot"])
def test_a_band_in_feet(tmp_path, unit):
    path = save(tmp_path / "feet.tif", lambda east, north: hill(east, north) / 0.3048)
    with rasterio.open(path, "r+") as dataset:
        dataset.units = [unit]
    found = read_relief(MapFile(path), FRAME, *HILL, 500)
    assert found.elevation.at(*HILL) == approx(PLAIN + 60, abs=1)
