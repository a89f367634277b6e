"""Station lists and province boundaries, from a table or from GeoJSON."""

import json
import re
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from stations.readers.files import limits
from stations.readers.files.cells import Row
from stations.readers.files.numbers import decimal_mark
from stations.readers.files.sources import open_sources, whole_text
from stations.readers.files.tables import Table, tables_of
from stations.readers.files.text import clean
from stations.readers.places.fields import ListedStation, cells_by_field, field_of, listed_station
from stations.readers.wind.headers import words
from windsite.core.messages import Refusal

MOST_STATIONS = 50_000

_NAMING = {"code", "wmo", "id", "ghcn", "icao", "station", "name", "name_fa"}
_SUBHEADING = re.compile(r"(?i)c?m|ft|feet|deg\w*|min\w*|sec\w*|°[NESW]?|-|متر|درجه|دقیقه|ثانیه")


@dataclass(frozen=True)
class Boundary:
    name: str
    name_fa: str
    polygons: list[Any]  # the coordinates of a GeoJSON MultiPolygon


@dataclass
class Places:
    stations: list[ListedStation] = field(default_factory=list)
    boundaries: list[Boundary] = field(default_factory=list)


def read_places(path: Path) -> Places:
    places = Places()
    for source in open_sources(path):
        if not source.is_workbook and (text := whole_text(source).lstrip()).startswith("{"):
            _read_geojson(text, places)
        else:
            for table in tables_of(source):
                places.stations += _read_table(table)
    if not places.stations and not places.boundaries:
        raise Refusal(
            "No stations were found. Give a table with a header such as: code, name, province, "
            "latitude, longitude, elevation; or GeoJSON points or province boundaries."
        )
    _check_count(len(places.stations))
    return places


def _check_count(count: int) -> None:
    if count > MOST_STATIONS:
        raise Refusal(
            "The list has more rows than the limit of %(limit)d. Split it.", limit=MOST_STATIONS
        )


def _read_table(table: Table) -> list[ListedStation]:
    def known(row: Row) -> set[str | None]:
        return set(map(field_of, row.cells)) - {None}

    header = max(table.head, key=lambda row: len(known(row)), default=None)
    if not header or len(known(header)) < 2 or not known(header) & _NAMING:
        return []
    rows = table.small_rows(MOST_STATIONS + limits.HEAD_LINES + 1)
    rows = [row for row in rows if row.line > header.line and row.cells != header.cells]
    _check_count(len(rows))
    names = header.cells
    if rows and _is_subheader(rows[0].cells):
        names = _joined(names, rows.pop(0).cells)
    elif rows:
        names = _joined(names, _unnamed_minutes(names, rows))
    decimal = decimal_mark(cell for row in rows[:1000] for cell in row.cells)
    stations = []
    for row in rows:
        filled = [cell for cell in row.cells if cell]
        if is_aside(filled):
            continue
        if any(row.cells[len(names) :]):
            raise Refusal(
                "Row %(line)d has more cells than the header. Put quotes around a cell that "
                "holds the separator.",
                line=row.line,
            )
        stations.append(listed_station(row.line, cells_by_field(names, row.cells), decimal))
    return stations


def _is_subheader(cells: list[str]) -> bool:
    return all(_SUBHEADING.fullmatch(cell.strip("()[]")) for cell in cells if cell)


def _unnamed_minutes(names: list[str], rows: list[Row]) -> list[str]:
    """A heading merged over whole degrees and their minutes leaves the second column unnamed."""
    below = [""] * len(names)
    for column in range(1, len(names)):
        pairs = [row.cells[column - 1 : column + 1] for row in rows if any(row.cells[column:])]
        whole = sum(
            len(pair) == 2 and "".join(pair).lstrip("-").isdigit() and all(pair) for pair in pairs
        )
        if not names[column] and 2 * whole > len(rows):
            if field_of(names[column - 1]) in ("latitude", "longitude"):
                below[column] = "min"
            elif below[column - 1] == "min":
                below[column] = "sec"
    return below


def _joined(names: list[str], below: list[str]) -> list[str]:
    """Each name with the unit under it. An empty one takes the last, as under a merged cell."""
    joined, last = [], ""
    for name, unit in zip_longest(names, below, fillvalue=""):
        last = name or last
        both = f"{last} {unit}"
        joined.append(both if unit and field_of(both) else name)
    return joined


def is_aside(filled: list[str]) -> bool:
    """Whether a row is a remark, a footer, a total or a row of units."""
    units = all(re.fullmatch(r"[(\[].*[)\]]|m|deg\w*|°[NE]?|-|متر|درجه", cell) for cell in filled)
    lone = len(filled) == 1 and not filled[0].isdigit()
    return filled[0].startswith("#") or lone or units or is_total(filled[0])


def is_total(first_cell: str) -> bool:
    pattern = r"(grand )?total|sum|count|mean|average|جمع( کل)?|مجموع"
    return bool(re.fullmatch(pattern, words(first_cell)))


def _read_geojson(text: str, places: Places) -> None:
    try:
        document = json.loads(text)
        for number, feature in enumerate(document.get("features", [document]), 1):
            _read_feature(number, feature, places)
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        raise Refusal(
            "The file is not valid GeoJSON (%(cause)s). Export it again.", cause=str(error)
        ) from error


def _read_feature(number: int, feature: dict[str, Any], places: Places) -> None:
    properties = feature["properties"] or {}
    texts = [";".join(v) if isinstance(v, list) else str(v) for v in properties.values()]
    cells = cells_by_field(list(properties), [clean(text) for text in texts])
    geometry = feature["geometry"] or {"type": None}
    if geometry["type"] in ("Polygon", "MultiPolygon"):
        places.boundaries.append(_boundary(number, cells, geometry))
        return
    if "id" in feature and not cells.keys() & {"code", "wmo", "id", "name", "name_fa"}:
        cells["code"] = str(feature["id"])
    station = listed_station(number, cells, ".")
    if geometry["type"] == "Point":
        longitude, latitude = _positions(number, [geometry["coordinates"]])[0]
        station.fields.update(latitude=latitude, longitude=longitude)
    places.stations.append(station)


def _boundary(number: int, cells: dict[str, str], geometry: dict[str, Any]) -> Boundary:
    name_fa = cells.get("province_fa") or cells.get("name_fa", "")
    name = cells.get("province") or cells.get("name") or name_fa
    if not name:
        raise Refusal(
            "Boundary %(number)d has no name. Give it a property “name” or “province”.",
            number=number,
        )
    coordinates = geometry["coordinates"]
    polygons = [coordinates] if geometry["type"] == "Polygon" else coordinates
    return Boundary(name, name_fa, [[_positions(number, r) for r in rings] for rings in polygons])


def _positions(number: int, positions: list[Any]) -> list[list[float]]:
    points = np.array([position[:2] for position in positions], float)
    if not (np.abs(points[:, [0, 1]]) <= (180, 90)).all():
        raise Refusal(
            "Feature %(number)d is not in degrees of longitude and latitude. "
            "Export the file in WGS 84 (EPSG:4326).",
            number=number,
        )
    return points.round(6).tolist()
