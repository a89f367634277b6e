"""Reading GeoJSON, KML and tables of points.

GDAL is not used for these: it would follow their links, and take other formats for them.
"""

import json
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import shapely
from defusedxml import ElementTree
from pyproj import CRS
from shapely.errors import ShapelyError
from shapely.geometry import shape

from analysis.atlas.frame import named_crs
from analysis.land.features import Features, check_count
from stations.readers.files import limits
from stations.readers.files.cells import Row
from stations.readers.files.numbers import decimal_mark, parse_number
from stations.readers.files.sources import Source, whole_text
from stations.readers.files.tables import Table, tables_of
from stations.readers.files.text import excerpt
from stations.readers.places import is_aside, is_total
from stations.readers.places.fields import cells_by_field, field_of, parse_coordinate
from stations.readers.wind.headers import words
from windsite.core.messages import Refusal

MOST_POINTS = 200_000  # rows of a table
MALFORMED = (ValueError, TypeError, LookupError, AttributeError, RecursionError, ShapelyError)
_PROJECTED = {r"(utm )?east(ing)?( m)?|utm x": "x", r"(utm )?north(ing)?( m)?|utm y": "y"}
_EPSG = re.compile(r"(?i)(?:urn:ogc:def:crs:)?(?:epsg:[\d.]*:?\d+|ogc:[\d.]*:?crs84)")


def name_field(fields: Iterable[str]) -> str | None:
    """Return the attribute that names a layer's features, if one does."""
    named = [field for field in fields if re.search(r"(?i)name|نام", field)]
    return min(named, key=len, default=None)


@dataclass(frozen=True)
class System:
    """The coordinate systems that the user names for a file."""

    given: CRS | None = None  # in place of the file's own
    usual: CRS | None = None  # for a file that has none

    def of(self, stated: CRS | None) -> CRS:
        crs = self.given or stated or self.usual
        if crs is None or not (crs.is_geographic or crs.is_projected):
            raise Refusal(
                "The layer does not say which coordinate system it is in. Give its EPSG code with "
                "--crs, such as EPSG:32639 for UTM zone 39 north. A Shapefile says so in its .prj "
                "file."
            )
        return crs

    def of_unstated(self, shapes: list[Any]) -> CRS | None:
        """Return the system of a format that is in degrees as a rule, but not always."""
        are_degrees = (abs(shapely.get_coordinates(shapes)) <= 180).all()
        return self.given or (None if are_degrees else self.usual)


def read_geojson(source: Source, system: System) -> Features:
    try:
        document = json.loads(whole_text(source))
        listed = document.get("features", [document])
        check_count(len(listed))
        geometries = [one["geometry"] if one["type"] == "Feature" else one for one in listed]
        properties = [one.get("properties") or {} for one in listed]
        names = [one.get(name_field(one)) for one in properties]
        shapes = [geometry and shape(geometry) for geometry in geometries]
        stated = document["crs"]["properties"].get("name", "") if document.get("crs") else None
        is_known = stated and _EPSG.fullmatch(stated)
    except MALFORMED as error:
        raise Refusal(
            "The file is not valid GeoJSON (%(cause)s). Export it again.", cause=excerpt(str(error))
        ) from error
    if stated is None:
        return Features.of(shapes, names, system.of_unstated(shapes))
    return Features.of(shapes, names, system.of(named_crs(stated) if is_known else None))


def read_kml(source: Source) -> Features:
    """Return the placemarks of a KML file. What it only links to is left out."""
    shapes, names = [], []
    try:
        root = ElementTree.fromstring(whole_text(source).lstrip())
        for placemark in root.iterfind(".//{*}Placemark"):
            for geometry in _kml_shapes(placemark):
                shapes.append(geometry)
                names.append(placemark.findtext("{*}name"))
    except (ParseError, *MALFORMED) as error:
        raise Refusal(
            "The file is not valid KML (%(cause)s). Export it again.", cause=excerpt(str(error))
        ) from error
    if not shapes and root.find(".//{*}NetworkLink") is not None:
        raise Refusal(
            "The file only links to its data, and links are not followed. Save a copy that holds "
            "the places themselves."
        )
    return Features.of(shapes, names, None)


def _kml_shapes(placemark: Element) -> Iterator[Any]:
    def corners(element: Element, path: str) -> list[list[list[float]]]:
        texts = (re.sub(r"\s*,\s*", ",", each.text or "") for each in element.iterfind(path))
        return [[[*map(float, at.split(",")[:2])] for at in text.split()] for text in texts]

    yield from map(shapely.MultiPoint, corners(placemark, ".//{*}Point/{*}coordinates"))
    yield from map(shapely.LineString, corners(placemark, ".//{*}LineString/{*}coordinates"))
    for polygon in placemark.iterfind(".//{*}Polygon"):
        (shell,) = corners(polygon, "{*}outerBoundaryIs//{*}coordinates")
        yield shapely.Polygon(shell, corners(polygon, "{*}innerBoundaryIs//{*}coordinates"))


def read_points(source: Source, system: System) -> Features:
    """Return the rows of a table or workbook that has a column for each coordinate."""
    tables = [one for table in tables_of(source) if (one := _points(table, system)) is not None]
    if not tables:
        raise Refusal(
            "The file is not a layer that Windsite reads. Give a Shapefile, GeoPackage, GeoJSON, "
            "KML, KMZ or OpenStreetMap file, or a table with the columns latitude and longitude."
        )
    return Features.joined(tables)


def _points(table: Table, system: System) -> Features | None:
    header = next((row for row in table.head if _has_coordinates(row)), None)
    if header is None:
        return None
    rows = table.small_rows(MOST_POINTS + limits.HEAD_LINES + 1)
    rows = [row for row in rows if row.line > header.line and row.cells != header.cells]
    if rows and is_total(rows[-1].cells[0]):
        rows.pop()
    if len(rows) > MOST_POINTS:
        raise Refusal(
            "The list has more rows than the limit of %(limit)d. Split it.", limit=MOST_POINTS
        )
    headings, points, names = _headings(header), [], []
    decimal = decimal_mark(cell for row in rows[:1000] for cell in row.cells)
    for row in rows:
        if any(row.cells[len(headings) :]):
            raise Refusal(
                "Row %(line)d has more cells than the header. Put quotes around a cell that "
                "holds the separator.",
                line=row.line,
            )
        cells = cells_by_field(headings, row.cells)
        point = _position(cells, decimal)
        if not any(map(math.isnan, point)):
            points.append(shapely.Point(point))
            names.append(cells.get("name") or cells.get("name_fa"))
        elif not is_aside([cell for cell in row.cells if cell]):
            raise Refusal(
                "Row %(line)d has no position that can be read. Correct it, or remove the row.",
                line=row.line,
            )
    return Features.of(points, names, system.of_unstated(points))


def _position(cells: dict[str, str], decimal: str | None) -> list[float]:
    metres = [parse_number(cells.get(key, ""), decimal) for key in ("longitude", "latitude")]
    if max(map(abs, metres)) > 1000:
        return metres
    parts = ("", "_minutes", "_seconds", "_side")
    return [
        parse_coordinate(" ".join(cells.get(key + part, "") for part in parts), hemispheres)
        for key, hemispheres in (("longitude", "ew"), ("latitude", "ns"))
    ]


def _headings(row: Row) -> list[str]:
    """Return a header's names, with an easting and a northing as x and y."""
    return [
        next((axis for form, axis in _PROJECTED.items() if re.fullmatch(form, words(name))), name)
        for name in row.cells
    ]


def _has_coordinates(row: Row) -> bool:
    fields = set(map(field_of, _headings(row)))
    return {"latitude", "longitude"} <= fields or "coordinates" in fields
