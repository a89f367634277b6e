"""Reading layers as people save them, and opening nothing else."""

import json
import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import pyogrio
import pytest
import shapely

from analysis.land import features
from analysis.land.rules import kind_named, parse_classes
from analysis.land.vectors import open_layers, read_area, read_features
from windsite.core.messages import Refusal

KML = '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{}</Document></kml>'
POINT = (
    "<Placemark><name>{}</name><Point><coordinates>61.5, 31.25,0</coordinates></Point></Placemark>"
)
VRT = (
    '<OGRVRTDataSource><OGRVRTLayer name="points"><SrcDataSource>{}</SrcDataSource>'
    "<SrcLayer>other</SrcLayer></OGRVRTLayer></OGRVRTDataSource>"
)


@pytest.fixture
def saved(tmp_path):
    def save(name, text, encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding)
        return tmp_path / name

    return save


def with_gdal(path, **options):
    shapes, names = shapely.to_wkb([shapely.Point(61.5, 31.25)]), np.array(["زابل"], object)
    pyogrio.raw.write(path, shapes, [names], ["NAME"], geometry_type="Point", **options)
    return path


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("name,latitude,longitude\nزابل,31.25,61.5", "utf-8"),
        ("Villages\n\nLON;LAT;Name\n61,5;31,25;زابل\n;;\nTotal;;", "utf-16"),
        ("نام,عرض جغرافیایی,طول جغرافیایی\nزابل,۳۱°۱۵'N,۶۱°۳۰'E", "utf-8-sig"),
        (KML.format(POINT.format("زابل")), "utf-8"),
        ("<?xml version='1.0' encoding='UTF-16'?>" + KML.format(POINT.format("زابل")), "utf-16"),
    ],
)
def test_a_point_however_it_is_written(saved, text, encoding):
    read = read_features(saved("a.txt", text, encoding))
    assert (read.shapes[0].bounds[:2], read.names) == ((61.5, 31.25), ["زابل"])


def test_metres_need_a_system(saved):
    table = saved("a.csv", "Easting,Northing\n500000,0")
    point = {"type": "Point", "coordinates": [500000, 0]}
    for path in (table, saved("a.json", json.dumps(point))):
        with pytest.raises(Refusal, match=r"not degrees .* --crs"):
            read_features(path)
        assert read_features(path, usual_crs="32641").bounds == pytest.approx((63, 0, 63, 0))
    named = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32641"}}
    stated = saved("b.json", json.dumps(point | {"crs": named}))
    assert read_features(stated, usual_crs="32639").bounds == pytest.approx((63, 0, 63, 0))


def test_a_loose_shapefile_and_one_without_its_parts(tmp_path):
    path = with_gdal(tmp_path / "a.shp", crs="EPSG:4326")
    assert read_features(path).names == ["زابل"]
    path.with_suffix(".shx").unlink()
    with pytest.raises(Refusal, match="several files"):
        read_features(path)


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_a_geopackage_with_no_system_or_with_a_view_is_refused(tmp_path):
    with pytest.raises(Refusal, match="which coordinate system"):
        read_features(with_gdal(tmp_path / "a.gpkg"))
    path = with_gdal(tmp_path / "b.gpkg", crs="EPSG:4326")
    with closing(sqlite3.connect(path)) as database:
        database.execute("CREATE VIEW other AS SELECT * FROM b")
    with pytest.raises(Refusal, match="plain tables"):
        read_features(path)


def test_a_crossed_polygon_is_repaired_and_a_closed_line_is_an_area(saved):
    crossed = {"type": "Polygon", "coordinates": [[[0, 0], [2, 2], [2, 0], [0, 2], [0, 0]]]}
    ring = {"type": "LineString", "coordinates": [[0, 0], [2, 0], [2, 2], [0, 0]]}
    assert [read_area(saved("a.json", json.dumps(one))).area for one in (crossed, ring)] == [2, 2]


def test_nothing_that_a_file_points_to_is_opened(saved, tmp_path):
    other = saved("other.geojson", '{"type": "Point", "coordinates": [61, 31]}')
    link = {"type": "link", "properties": {"href": saved("a.prj", "EPSG:4326").as_uri()}}
    files = {
        "a.vrt": VRT.format(other),
        "a.shp": VRT.format(other),
        "a.osm": '<osm version="0.6"/>' + VRT.format(other),
        "a.kml": KML.format(f"<NetworkLink><Link><href>{other}</href></Link></NetworkLink>"),
        "b.kml": f'<!DOCTYPE kml [<!ENTITY a SYSTEM "{other}">]>' + KML.format(POINT.format("&a;")),
        "a.json": json.dumps({"type": "Point", "coordinates": [61, 31], "crs": link}),
    }
    for name, text in files.items():
        with pytest.raises(Refusal):
            read_features(saved(name, text))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(tmp_path / "a.vrt", "a.vrt")
    with pytest.raises(Refusal, match="not a layer that Windsite reads"):
        read_features(tmp_path / "a.zip")


def test_an_extract_gives_main_roads_and_strong_lines_and_substations(saved):
    def tags(**values):
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in values.items())

    nodes = [(1, 31, 61), (2, 31, 61.1), (3, 31.1, 61.1)]
    ways = [
        ((1, 2), tags(power="line", voltage="20000;400")),
        ((1, 2), tags(power="line", voltage="20000;63000", name="strong")),
        ((1, 3), tags(power="line", name="unstated")),
        ((1, 2, 3, 1), tags(power="substation", name="post")),
        ((1, 2), tags(highway="track")),
        ((2, 3), tags(highway="trunk", name="main")),
        ((1, 2, 3, 1), tags(landuse="residential", name="town")),
    ]
    text = "".join(f'<node id="{n}" lat="{lat}" lon="{lon}"/>' for n, lat, lon in nodes)
    for number, (corners, about) in enumerate(ways, 1):
        text += (
            f'<way id="{number}">' + "".join(f'<nd ref="{n}"/>' for n in corners) + f"{about}</way>"
        )
    with open_layers(saved("a.osm", f'<osm version="0.6">{text}</osm>')) as layers:
        names = {kind: sorted(read().names) for kind, read in layers.items() if len(read())}
    assert names == {
        "settlements": ["town"],
        "grid": ["post", "strong", "unstated"],
        "roads": ["main"],
    }


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", "lat,lon\n31,61\n31,abc", "Row 3 has no position"),
        ("a.csv", "lat,lon\n131,61", "not degrees"),
        ("a.json", '{"type": "Feature"', "not valid GeoJSON"),
        ("a.json", '{"type": "FeatureCollection", "features": []}', "no points, lines or areas"),
        ("a.kml", KML.format("<Placemark>"), "not valid KML"),
        ("a.gpkg", "SQLite format 3\0" + "x" * 200, "damaged or cut short"),
    ],
)
def test_bad_files_get_their_cause(saved, name, text, cause):
    with pytest.raises(Refusal, match=f"{name}: .*{cause}"):
        read_features(saved(name, text))


def test_a_layer_past_the_limit_is_refused(saved, monkeypatch):
    monkeypatch.setattr(features, "MOST_FEATURES", 2)
    with pytest.raises(Refusal, match="past the limit of 2 features"):
        read_features(saved("a.kml", KML.format(POINT.format("a") * 3)))


def test_a_name_tells_a_kind_only_by_a_whole_word_and_only_one():
    names = "Iran_Villages", "power lines", "wind_farms", "downtown", "roads_and_rivers"
    assert list(map(kind_named, names)) == ["settlements", "grid", "farms", "", ""]
    assert parse_classes("۱ - 2، 12") == ((1, 2), (12, 12))
    with pytest.raises(Refusal, match="not a list of classes"):
        parse_classes("5-2")


def test_a_spreadsheets_total_is_no_point(saved):
    table = saved("a.csv", "name,latitude,longitude\nA,31,61\nB,30,60\nTotal,61,121")
    assert read_features(table).names == ["A", "B"]
