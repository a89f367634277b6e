"""Reading a farm's positions and its boundary, from tables and from GIS files."""

import re
from dataclasses import dataclass, replace
from functools import reduce
from math import isnan
from pathlib import Path

import numpy as np
import shapely

from analysis.atlas.frame import in_degrees, named_crs
from analysis.farms.layout import Boundary, Layout, check_extent
from stations.readers.files.cells import Row, cell_at
from stations.readers.files.limits import HEAD_LINES
from stations.readers.files.numbers import decimal_mark, is_missing, is_number, parse_number
from stations.readers.files.sources import Source, open_sources
from stations.readers.files.tables import Table, open_tables
from stations.readers.files.text import excerpt
from stations.readers.places import is_aside
from stations.readers.places.fields import cells_by_field, field_of, parse_coordinate
from stations.readers.wind.headers import FOOT, words
from stations.records import Floats
from windsite.core.messages import Refusal, naming

MOST_ROWS = 5000
WIDEST_DEGREES = 2  # x and y that span more than this are not a farm's degrees
METRES = {"m": 1, "met(er|re)s?": 1, "متر": 1, "km": 1000, "کیلومتر": 1000, "ft|feet": FOOT}
_UNIT = f"(?:{'|'.join(METRES)})"
_TURBINE = r"(?:(?:wind )?turbine|wtg|wt|توربین)"
_COLUMNS = {
    "east": rf"(?:utm )?(?:east(?:ings?)?|e|شرقی?)(?: x)?(?: utm)?(?: {_UNIT})?"
    rf"|x east(?:ing)?(?: {_UNIT})?|(?:utm x|x utm)(?: {_UNIT})?|x {_UNIT}",
    "north": rf"(?:utm )?(?:north(?:ings?)?|n|شمالی?)(?: y)?(?: utm)?(?: {_UNIT})?"
    rf"|y north(?:ing)?(?: {_UNIT})?|(?:utm y|y utm)(?: {_UNIT})?|y {_UNIT}",
    "x": r"(?:point )?x(?: coord\w*)?",
    "y": r"(?:point )?y(?: coord\w*)?",
    "model": rf"(?:{_TURBINE} )?(?:model|type)|(?:مدل|نوع)(?: توربین)?",
    "turbine": _TURBINE,  # a name or a model
    "name": rf"(?:{_TURBINE} )?(?:name|id|label|no|number)|(?:نام|شماره)(?: توربین)?",
}
_PAIRS = (("latitude", "longitude"), ("east", "north"), ("x", "y"))  # the first is preferred
_TURBINE_NAME = re.compile(r"#?[^\W\d]{0,8}[ _-]?\d+")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # or three decimals


@dataclass(frozen=True)
class _Points:
    values: Floats  # [row, latitude and longitude], or [row, east and north]
    are_degrees: bool
    names: tuple[str, ...]
    models: tuple[str, ...] = ()


def read_layout(path: Path, name: str = "", crs: str = "") -> Layout:
    """Read turbines' positions from a table, or from a GIS file's points.

    Metres with no `crs` are kept as they are, and the layout then has no origin.
    """
    points = _read_table(path, name, crs) or _read_features(path, name, crs)
    with naming(name or path.name):
        layout = (Layout.of_degrees if points.are_degrees else Layout.of)(points.values)
    return replace(layout, names=points.names, models=points.models)


def read_boundary(path: Path, name: str = "", crs: str = "") -> Boundary:
    """Read a boundary from a GIS file's areas, or from a table of its corners in order.

    In a table, a corner that repeats the first closes a ring. Another ring may follow: a further
    piece, or a hole.
    """
    points = _read_table(path, name, crs)
    if points is None:
        from analysis.land.vectors import read_area  # which loads GDAL

        area = read_area(path, name, crs)
    with naming(name or path.name):
        if points is None:
            return Boundary.of_degrees(area)
        if points.are_degrees:
            return Boundary.of_degrees(_enclosed(points.values[:, ::-1]))
        check_extent(points.values)
        return Boundary(_enclosed(points.values))


def _enclosed(corners: Floats) -> shapely.Geometry:
    rings: list[list[list[float]]] = [[]]
    for corner in corners.tolist():
        if len(rings[-1]) > 2 and corner == rings[-1][0]:
            rings.append([])
        else:
            rings[-1].append(corner)
    pieces = [shapely.Polygon(ring if len(ring) > 2 else None) for ring in rings if ring]
    if not all(piece.is_valid and piece.area for piece in pieces):
        raise Refusal(
            "The boundary's sides cross, or enclose no land. List at least three corners, in "
            "their order around it."
        )
    return reduce(lambda area, one: area - one if area.covers(one) else area | one, pieces)


def _read_features(path: Path, name: str, crs: str) -> _Points:
    from analysis.land.vectors import read_features  # which loads GDAL

    features = read_features(path, name, crs)
    is_point = np.flatnonzero(shapely.get_dimensions(features.shapes) == 0)
    if not len(is_point):
        with naming(name or path.name):
            raise Refusal("The file holds no points. Give one for each turbine.")
    places, feature = shapely.get_coordinates(features.shapes[is_point], return_index=True)
    names = tuple(features.names[index] for index in is_point[feature])
    return _Points(places[:, ::-1], True, names if len(set(names)) == len(names) else ())


def _read_table(path: Path, name: str, crs: str) -> _Points | None:
    """None for a GIS file."""
    with naming(name or path.name):
        if not all(map(_is_table, open_sources(path, name or None))):
            return None
        headed = [(table, _header(table)) for table in open_tables(path, name or None)]
        tables = [_points(table, header, crs) for table, header in headed if header]
        if len(tables) > 1:
            raise Refusal("The file has several tables of positions. Give one at a time.")
        if not tables:
            raise Refusal(
                "No positions were found, or their coordinate system is not known. Head two "
                "columns “east” and “north”, in metres, or “latitude” and “longitude”."
            )
        return tables[0]


def _is_table(source: Source) -> bool:
    start = source.first_bytes(200).decode(source.encoding or "latin-1", "ignore")
    return source.is_workbook or not re.search(r"\A[\s\ufeff]*[<{]|\0", start)


def _role(header: str) -> str | None:
    name = words(header)
    own = next((role for role, pattern in _COLUMNS.items() if re.fullmatch(pattern, name)), None)
    return own or field_of(header)


def _header(table: Table) -> Row | None:
    def has_positions(row: Row) -> bool:
        roles = set(map(_role, row.cells))
        return "coordinates" in roles or any(roles.issuperset(pair) for pair in _PAIRS)

    return next(filter(has_positions, table.head), None)


def _points(table: Table, header: Row, crs: str) -> _Points:
    rows = table.small_rows(HEAD_LINES + MOST_ROWS + 1)
    rows = [row for row in rows if row.line > header.line and row.cells != header.cells]
    if len(rows) > MOST_ROWS:
        raise Refusal(
            "The list has more rows than the limit of %(limit)d. Split it.", limit=MOST_ROWS
        )
    titles = header.cells
    if rows and all(re.fullmatch(f"{_UNIT}?", words(cell)) for cell in rows[0].cells):
        units = rows.pop(0).cells
        titles = [f"{title} {cell_at(units, at)}".strip() for at, title in enumerate(titles)]
    rows = [row for row in rows if not _is_remark(row)]
    if not rows:
        raise Refusal("The table has no positions below its header. Give one on each line.")
    if long := next((row for row in rows if any(row.cells[len(titles) :])), None):
        raise Refusal(
            "Row %(line)d has more cells than the header. Put quotes around a cell that "
            "holds the separator.",
            line=long.line,
        )
    # Of two columns with one role, the first that has any cells stands.
    columns = {
        role: at
        for at, title in reversed(list(enumerate(titles)))
        if (role := _role(title) or _role(header.cells[at]))
        and any(cell_at(row.cells, at) for row in rows)
    }
    values, are_degrees = _coordinates(rows, titles, columns, crs)
    texts = {role: tuple(cell_at(row.cells, at) for row in rows) for role, at in columns.items()}
    either = texts.get("turbine", ())
    is_model = "name" in texts or len(set(either)) < len(either)
    names = texts.get("name", () if is_model else either)
    return _Points(values, are_degrees, names, texts.get("model", either if is_model else ()))


def _is_remark(row: Row) -> bool:
    """A turbine that lacks a coordinate must not pass for a footer or a comment."""
    filled = [cell for cell in row.cells if cell]
    first = filled[0]
    is_error = len(first) > 2 and first.startswith("#") and is_missing(first)  # such as #REF!
    return is_aside(filled) and not (is_error or is_number(first) or _TURBINE_NAME.fullmatch(first))


def _coordinates(
    rows: list[Row], titles: list[str], columns: dict[str, int], crs: str
) -> tuple[Floats, bool]:
    """Return the positions, and whether they are latitudes and longitudes."""
    if "coordinates" in columns or columns.keys() >= {"latitude", "longitude"}:
        own = [title if _role(title) not in ("x", "y") else "" for title in titles]
        return np.array([_degrees(row, own) for row in rows]), True
    pair = next((pair for pair in _PAIRS[1:] if columns.keys() >= set(pair)), None)
    if pair is None:
        raise _no_position(rows[0])
    values = _numbers(rows, [columns[role] for role in pair])
    values *= [_metres_in(titles[columns[role]]) for role in pair]
    if crs:
        system = named_crs(crs)
        return np.array([in_degrees(x, y, system) for x, y in values.tolist()]), True
    could_be_degrees = (np.abs(values) <= (180, 90)).all() and values.any()
    is_tiny = np.ptp(values, axis=0).max() < WIDEST_DEGREES
    if could_be_degrees and is_tiny and pair == ("x", "y"):
        return values[:, ::-1], True
    if pair == ("x", "y") or (could_be_degrees and is_tiny and len(rows) > 1):
        raise Refusal(
            "The positions' coordinate system is not known. Head the columns “east” and “north” "
            "if they are metres, or “longitude” and “latitude” if degrees; or give --crs."
        )
    return values, False


def _degrees(row: Row, titles: list[str]) -> list[float]:
    cells, position = cells_by_field(titles, row.cells), []
    for key, hemispheres, limit in (("latitude", "ns", 90), ("longitude", "ew", 180)):
        text = " ".join(cells.get(key + part, "") for part in ("", "_minutes", "_seconds", "_side"))
        if isnan(value := parse_coordinate(text, hemispheres)):
            raise _no_position(row)
        if abs(value) > limit:
            raise Refusal(
                "Line %(line)d has “%(text)s”, which is no latitude or longitude. If the positions "
                "are in metres, head the columns “east” and “north”.",
                line=row.line,
                text=excerpt(text, 60),
            )
        position.append(value)
    return position


def _numbers(rows: list[Row], columns: list[int]) -> Floats:
    cells = [[cell_at(row.cells, at).removesuffix("m").strip() for at in columns] for row in rows]
    mark = _decimal_mark([cell for pair in cells for cell in pair])
    values = np.array([[parse_number(cell, mark) for cell in pair] for pair in cells])
    if (bad := np.isnan(values).any(axis=1)).any():
        raise _no_position(rows[bad.argmax()])
    return values


def _decimal_mark(cells: list[str]) -> str | None:
    """The table's decimal mark. Metres may run to thousands, so 1,250 needs other cells to tell."""
    doubtful = [number for cell in cells if (number := _THOUSANDS.fullmatch(cell))]
    if (mark := decimal_mark(cells)) or not doubtful:
        return mark
    seen = doubtful[0][1]
    has_whole = any(re.fullmatch(r"[+-]?[1-9]\d*", cell) for cell in cells)
    if any(cell.count(seen) > 1 for cell in cells) or (seen == "," and has_whole):
        return "." if seen == "," else ","
    if seen == "." and not has_whole:
        return "."
    raise Refusal(
        "In “%(text)s” the mark could separate thousands or decimals. Write the positions with no "
        "mark for thousands, and with at most two decimals.",
        text=doubtful[0][0],
    )


def _metres_in(title: str) -> float:
    last = words(title).rpartition(" ")[2]
    return next((size for unit, size in METRES.items() if re.fullmatch(unit, last)), 1)


def _no_position(row: Row) -> Refusal:
    return Refusal(
        "Line %(line)d (“%(text)s”) has no position that can be read. Correct or remove it.",
        line=row.line,
        text=excerpt(" ".join(row.cells), 60),
    )
