import json

import numpy as np
import openpyxl
import pytest

from analysis.farms.reading import read_boundary, read_layout
from windsite.core.messages import Refusal

POINTS = [[0, 0], [1250, -400.5]]
POSITIONS = [(31.1, 61.5), (31.105, 61.5125)]


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "farm.csv").write_text(text, encoding)
        return tmp_path / "farm.csv"

    return save


def geojson(*geometries):
    features = [
        {"type": "Feature", "properties": {"name": f"T{number}"}, "geometry": geometry}
        for number, geometry in enumerate(geometries, 1)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


@pytest.mark.parametrize(
    "text",
    [
        "east,north\n0,0\n1250,-400.5",
        "Layout B\n\nNo;Northing (m);Easting (m)\n1;0;0\n2;-400,5;1.250\nSource: the survey",
        "name\tX [m]\tY [m]\nA\t0\t0\nB\t1,250\t−400.5\nTotal\t1250\t−400.5",
        "east,north\nkm,km\n0,0\n1.25,-0.4005",
        "no,east,north\n# surveyed in May\n#1,0,0\n#2,1250,-400.5",
        "east north\n0 0\n1250 -400.5",
        "east,north,latitude,longitude\n0,0,,\n1250,-400.5,,",
        "نام,شرقی (متر),شمالی (متر)\nالف,۰,۰\nب,۱۲۵۰,-۴۰۰٫۵",
    ],
)
def test_metres_however_they_are_written(saved, text):
    layout = read_layout(saved(text))
    assert np.allclose(layout.points, POINTS)
    assert layout.origin is None


@pytest.mark.parametrize(
    "text",
    [
        "latitude,longitude\n31.1,61.5\n31.105,61.5125",
        "Lon;Lat\n61,5;31,1\n61,5125;31,105",
        "lat,long\n31°06'N,61°30'E\n31 06 18 N,61 30 45 E",
        "X,Y,id\n61.5,31.1,1\n61.5125,31.105,2",
        "x,y,lat,lon\n5,5,31.1,61.5\n900,5,31.105,61.5125",
        'name,coordinates\nA,"31.1, 61.5"\nB,"31.105, 61.5125"',
        "عرض جغرافیایی,طول جغرافیایی\n31.1,61.5\n31.105,61.5125",
        geojson(*({"type": "Point", "coordinates": place[::-1]} for place in POSITIONS)),
    ],
)
def test_degrees_however_they_are_written(saved, text):
    assert np.allclose(read_layout(saved(text, "utf-16")).positions, POSITIONS, rtol=0, atol=1e-7)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in [("East", "North"), *POINTS]:
        sheet.append([None, *row])
    book.save(tmp_path / "farm.xlsx")
    assert read_layout(tmp_path / "farm.xlsx").points.tolist() == POINTS


def test_a_grids_metres_with_their_system(saved):
    # A zone's central meridian is at 500 km east, and its scale there is 0.9996.
    layout = read_layout(saved("x,y\n500000,3430000\n500000,3430999.6"), crs="EPSG:32641")
    assert layout.origin[1] == pytest.approx(63)
    assert np.diff(layout.north) == pytest.approx(1000, abs=0.01)


@pytest.mark.parametrize(
    ("header", "cells", "names", "models"),
    [
        ("turbine", ("T1", "T2"), ("T1", "T2"), ()),
        ("turbine", ("V47", "V47"), (), ("V47", "V47")),
        ("WTG ID,Turbine", ("A,V47", "B,V82"), ("A", "B"), ("V47", "V82")),
        ("Turbine type", ("V47", "V82"), (), ("V47", "V82")),
    ],
)
def test_names_and_models(saved, header, cells, names, models):
    layout = read_layout(saved(f"{header},east,north\n{cells[0]},0,0\n{cells[1]},500,0"))
    assert (layout.names, layout.models) == (names, models)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("0,0\n500,0", "Head two columns"),
        ("x,y\n340000,3430000\n340500,3430000", "coordinate system is not known"),
        ("east,north\n61.5,31.1\n61.51,31.1", "coordinate system is not known"),
        ("lat,lon\n3430000,340000", "Line 2 .* no latitude or longitude"),
        ("east,north\n", "no positions"),
        ("east,north\n0,0\n500.5,", "Line 3"),
        ("east,north\n0,0\n#REF!,500", "Line 3"),
        ("name,east,north\nT1,0,0\nT2,,\nT3,900,0", "Line 3"),
        ("lat,lon\n31.1,61.5\n31.2,6l.5", "Line 3"),
        ("lat,lon\n31.1,61.5\n31.11,61.5\n61.5,31.12", "Point 3 is over 100 km"),
        ("east,north\n0,0\n500,5,300,2", "more cells"),
        ("east;north\n500;0\n1.250;0", "thousands or decimals"),
        (geojson({"type": "LineString", "coordinates": [[61, 31], [61.1, 31]]}), "no points"),
    ],
)
def test_what_is_no_layout_is_refused(saved, text, reason):
    with pytest.raises(Refusal, match=f"^farm.csv: .*{reason}"):
        read_layout(saved(text))


def test_a_boundary_of_corners_with_a_hole_and_a_second_piece(saved):
    outer, hole = "0,0\n900,0\n900,900\n0,900\n0,0", "100,100\n200,100\n200,200\n100,200\n100,100"
    boundary = read_boundary(saved(f"east,north\n{outer}\n{hole}\n2000,0\n2100,0\n2000,100"))
    assert (boundary.area.area, boundary.origin) == (900**2 - 100**2 + 100**2 / 2, None)


def test_a_boundary_in_degrees_is_the_same_from_a_table_and_from_a_gis_file(saved):
    corners = [[61, 31], [61.02, 31], [61.02, 31.01], [61, 31]]
    table = read_boundary(saved("lon,lat\n" + "\n".join(f"{x},{y}" for x, y in corners)))
    drawn = read_boundary(saved(geojson({"type": "Polygon", "coordinates": [corners]})))
    # At 31° a degree is 95.5 km east and 110.9 km north.
    assert [table.area.area, drawn.area.area] == pytest.approx([1910 * 1109 / 2] * 2, rel=0.001)


@pytest.mark.parametrize("name", ["protected.kmz", "protected_utm41.zip"])
def test_a_boundary_from_other_gis_formats(shared, name):
    boundary = read_boundary(shared / "data/farms/plain/formats" / name)
    assert boundary.area.area == pytest.approx(40e6, rel=1e-4)


@pytest.mark.parametrize(
    "corners", ["0,0\n900,900\n900,0\n0,900", "0,0\n900,0", "0,0\n50,50\n90,90"]
)
def test_corners_that_enclose_nothing_are_refused(saved, corners):
    with pytest.raises(Refusal, match="sides cross, or enclose no land"):
        read_boundary(saved(f"east,north\n{corners}"))
