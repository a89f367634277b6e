"""Any table with a header that names a time and a wind speed."""

import math
import re
from dataclasses import replace
from itertools import zip_longest

import pyarrow.compute as pc

from stations.readers.files.cells import Cells, cell_at, with_cells
from stations.readers.files.tables import Table
from stations.readers.files.text import excerpt, fold, name_key
from stations.readers.times.clocks import zone_in
from stations.readers.types import NoWind, ReadingOptions, WindFile
from stations.readers.wind.columns import (
    Header,
    direction_column,
    gust_column,
    header_at,
    is_data,
    refuse_hidden_gusts,
    speed_column,
)
from stations.readers.wind.headers import (
    height_in,
    is_bare_value,
    is_statistic,
    role_of,
    says_mean,
    words,
)
from stations.readers.wind.layout import Layout
from stations.readers.wind.readings import read_layout
from stations.readers.wind.time_columns import stated_order, stated_zone, time_columns, zone_column
from stations.readers.wind.units import (
    scale_in,
    settle_unit,
    speed_unit_in,
    to_celsius,
    to_hectopascals,
)
from windsite.core.messages import Refusal, message


def read(table: Table, options: ReadingOptions) -> WindFile:
    return read_layout(describe(find_header(table, options), options), options)


def find_header(table: Table, options: ReadingOptions) -> Header:
    """The row above the data that names the most known columns, with any row of units under it."""
    asked = {name_key(name) for name in (options.speed_column, options.time_column) if name}

    def known(index: int) -> tuple[bool, int, int]:
        cells = table.head[index].cells
        roles = {role_of(cell) or is_bare_value(cell) or None for cell in cells} - {None}
        count = len(roles) + len(asked & set(map(name_key, cells)))
        return sum(map(bool, cells)) > 1, count, -index

    rows = [index for index, row in enumerate(table.head) if not is_data(row.cells)]
    if not table.head:
        raise NoWind("The file is empty. Export it again with its data.")
    if re.match(r"(?i)<(!doctype|\?xml|html|table|meta)", table.head[0].cells[0]):
        raise NoWind(
            "The file is a web page or XML. Open it in a spreadsheet and save it as .xlsx."
        )
    if not rows or not all(known(best := max(rows, key=known))[:2]):
        raise NoWind(
            "This is not a known format, and no row names its columns. Save it as CSV or .xlsx "
            "with a header such as: station, time, wind speed (m/s), wind direction."
        )
    speeds = [cell for cell in table.head[best].cells if role_of(cell) == "speed"]
    if best - 1 in rows and speeds and not any(map(words, speeds)) and known(best - 1)[1] > 1:
        best -= 1  # a row of units, such as "yr mo dy m/s", can outdo the names above it
    header = with_units(header_at(table, best))
    above = table.head[best - 1] if best else None
    if above and above.line == header.line - 1:
        # A cell such as "Maximum wind", merged over "speed" and "direction".
        for column, group in enumerate(_spread(["", *above.cells[1:]], len(header.names))):
            if role_of(group) == "gust" and role_of(header.names[column]) in ("speed", "direction"):
                header.names[column] = f"{group} {header.names[column]}"
    return header


def _spread(cells: list[str], width: int) -> list[str]:
    """Each empty cell takes the one before it, as under a merged cell."""
    spread = [cell_at(cells, column) for column in range(width)]
    for column in range(1, width):
        spread[column] = spread[column] or spread[column - 1]
    return spread


def with_units(header: Header) -> Header:
    """The header, with the next row joined to it where that holds units or further names."""
    below = header.rows[0].cells if header.rows else []
    if is_data(below) or below == header.written or (below and below[0].startswith("# ")):
        return header
    if sum(map(_is_subheading, below)) > 1:
        groups = _spread(header.names, max(len(below), len(header.names)))
        header.names = [
            f"{group} {cell}" if _is_subheading(cell := cell_at(below, column)) else own
            for column, (group, own) in enumerate(zip_longest(groups, header.names, fillvalue=""))
        ]
        header.first_data_line = header.rows[0].line + 1
        return with_units(header)
    if any(speed_unit_in(cell) or zone_in(cell) for cell in below):
        join_row_below(header)
    return header


def _is_subheading(cell: str) -> bool:
    named = role_of(cell) in ("speed", "gust", "direction") and bool(words(cell))
    return named or is_statistic(cell)


def join_row_below(header: Header) -> None:
    """Add the next row's cells, which are units, to the names."""
    below, *rest = header.rows
    header.names = [
        f"{name} [{unit}]" if name and (unit := cell_at(below.cells, column)) else name
        for column, name in enumerate(header.names)
    ]
    header.first_data_line = rest[0].line if rest else below.line + 1


def describe(header: Header, options: ReadingOptions, usual_unit: str | None = None) -> Layout:
    """The layout that a header's names give."""
    columns = header.chosen(options)
    speed = columns["speed"] if "speed" in columns else speed_column(header)
    if speed is None:
        raise no_wind(header)
    if not options.speed_column:
        refuse_hidden_gusts(header, speed)
    times = time_columns(header, options.time_column)
    # A column headed DD may be the day, and must not also be taken for the direction.
    others = replace(header, names=list(header.names))
    for column in times.values():
        others.names[column] = ""
    found = {
        "speed": speed,
        "direction": columns["direction"]
        if "direction" in columns
        else direction_column(others, speed),
        "gust": gust_column(others, speed),
        "temperature": next(iter(header.with_role("temperature")), None),
        "pressure": next(iter(header.with_role("pressure")), None),
        "unit": _unit_column(header, speed),
        "quantity": next(iter(header.with_role("quantity")), None)
        if is_bare_value(header.names[speed]) and not options.speed_column
        else None,
        **zone_column(header, times),
        **_station_columns(header),
    }
    columns = {role: column for role, column in found.items() if column is not None} | times
    names = {role: header.names[column] for role, column in columns.items()}
    return Layout(
        "table",
        with_cells(header.chunks(columns), _with_row_units),
        stated_unit(header, speed, options, usual_unit),
        header=header.written,
        titles=header.titles,
        zone=stated_zone(header, times),
        usual_order=stated_order(names.get("date", "")),
        says_mean=says_mean(names["speed"]),
        height=height_in(names["speed"]),
        speed_scale=scale_in(names["speed"]),
        gust_unit=speed_unit_in(names.get("gust", "")),
        direction_scale=_direction_scale(names.get("direction", "")),
        to_celsius=to_celsius(names.get("temperature", "")),
        to_hectopascals=to_hectopascals(names.get("pressure", "")),
        notes=header.notes,
    )


def _direction_scale(name: str) -> float | None:
    if re.search(r"\brad(?:ians?)?\b|رادیان", words(name)):
        return 180 / math.pi
    return 10.0 if re.search(r"\btens\b|10s|ده درجه", fold(name)) else None


def _unit_column(header: Header, speed: int) -> int | None:
    """Of the columns of units, the next after the speed that holds no other quantity's."""
    fitting = [
        column
        for column in header.with_role("unit")
        if not (cells := set(header.sample(column)))
        or any(map(speed_unit_in, cells))
        or column == speed + 1
    ]
    return min(fitting, key=lambda column: (column < speed, abs(column - speed)), default=None)


def _with_row_units(cells: Cells) -> Cells:
    """A column of units may change anywhere, so each speed takes its own along."""
    if "unit" not in cells:
        return {}
    is_number = pc.match_substring_regex(cells["speed"], r"\p{Nd}\s*$")
    joined = pc.binary_join_element_wise(cells["speed"], cells["unit"], " ")
    return {"speed": pc.if_else(is_number, joined, cells["speed"])}


def no_wind(header: Header) -> NoWind:
    if peaks := header.with_role("gust"):
        return NoWind(
            "There is no column of wind speed, only gusts or maxima (%(columns)s), which would "
            "overstate the wind. Export the data again with the mean wind speed.",
            columns=header.listed(peaks),
        )
    return NoWind(
        "There is no wind speed among the columns (%(columns)s). Export the data again with the "
        "wind, or name its column with --speed-column.",
        columns=header.listed(),
    )


def _station_columns(header: Header) -> dict[str, int]:
    """The code identifies a station, and its name does where there is no code."""
    codes = [column for column in header.with_role("station") if header.sample(column)]
    codes.sort(key=lambda column: not header.sample(column)[0].isdigit())
    names = [column for column in header.with_role("name") if header.sample(column)]
    # A column that starts empty may be filled further down.
    columns = codes[:1] + names + codes[1:] or header.with_role("station")[:1]
    return dict(zip(("station", "name"), columns, strict=False))


def stated_unit(
    header: Header, speed: int, options: ReadingOptions, usual: str | None = None
) -> str:
    """The unit in the column's name, in its cells, in a column of units, or in a title."""
    if unit := speed_unit_in(header.names[speed]):
        return settle_unit(unit, options.unit)
    own = _unit_column(header, speed)
    for column in [speed] if own is None else [speed, own]:
        units = {speed_unit_in(cell) for cell in set(header.sample(column))} - {None}
        if units:
            return settle_unit(min(map(str, units)), options.unit)
    titles = [t for t in header.titles if re.search(r"wind|speed|unit|باد|سرعت|واحد", fold(t))]
    above = [row.cells for row in header.table.head if row.line == header.line - 1]
    titles += [cell_at(cells, speed) for cells in above]  # a row of units over the names
    unit = speed_unit_in(" ; ".join(titles))
    if scaled := next((t for t in titles if speed_unit_in(t) and scale_in(t) != 1), None):
        raise Refusal(
            "A line above the header speaks of tenths: “%(text)s”. Put the unit in the speed "
            "column's name, as in “speed (0.1 m/s)”.",
            text=excerpt(scaled, 100),
        )
    if unit and not options.unit:
        header.notes.append(
            message("The unit, %(unit)s, was taken from the lines above the header.", unit=unit)
        )
    # A title that gives a threshold, such as "calm below 1 kt", does not bind the option.
    binding = not any(
        re.search(r"calm|threshold|ارام", fold(t)) for t in titles if speed_unit_in(t)
    )
    return settle_unit(unit if binding else None, options.unit, unit or usual)
