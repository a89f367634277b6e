"""Weather files for simulations: EPW, TMY3, PVGIS and SAM's SRW. Their hours are standard time."""

import datetime as dt
import re
from dataclasses import replace

import pyarrow.compute as pc

from stations.readers.files.cells import Cells, Row, cell_at, rewritten, with_cells
from stations.readers.files.numbers import is_number
from stations.readers.files.tables import Line, Table
from stations.readers.files.text import whole_number
from stations.readers.formats.base import Report, Reports, known_layout, report_chunks
from stations.readers.formats.plain import describe
from stations.readers.times.clocks import LOCAL, zone_in_cell
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.units import settle_unit, speed_unit_in
from stations.readers.wind.columns import Header, direction_column, header_with, speed_column
from stations.readers.wind.headers import height_in
from stations.readers.wind.layout import Layout
from stations.readers.wind.readings import read_layout
from windsite.core.messages import Refusal, message

_EPW_COLUMNS = {"year": 0, "month": 1, "day": 2, "clock": 3, "minute": 4}
_EPW_COLUMNS |= {"temperature": 6, "pressure": 9, "direction": 20, "speed": 21}
_SRW_NAMES = {"temperature", "pressure", "speed", "direction"}
_HOURS_A_YEAR = 8760
_CUT_SHORT = message("The row is cut short.")


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    for describe_file in (_epw, _tmy3, _pvgis, _srw):
        if layout := describe_file(table, options):
            return read_layout(replace(layout, kind="readings"), options)
    return None


def _zone(hours: str) -> str:
    return (is_number(hours) and zone_in_cell(hours)) or LOCAL


def _epw(table: Table, options: ReadingOptions) -> Layout | None:
    """Eight lines, then rows with no names. Hours run from 1 to 24, and mark their end."""
    rows = {row.cells[0].upper(): row for row in reversed(table.head[:20])}
    if not {"LOCATION", "DATA PERIODS"} <= rows.keys():
        return None
    place, last = rows["LOCATION"].cells, rows["DATA PERIODS"]
    width = max(len(row.cells) for row in table.head if row.line >= last.line)
    chunks = Header(table, [""] * max(width, 22), last.line, last.line + 1).chunks(_EPW_COLUMNS)
    code = cell_at(place, 5)
    return Layout(
        "EPW",
        with_cells(chunks, _ends_of_steps),
        settle_unit("m/s", options.unit),
        station=code if code.strip("9-") else "",
        zone=_zone(cell_at(place, 8)),
        to_hectopascals=0.01,
    )


def _ends_of_steps(cells: Cells) -> Cells:
    """Hour 1 is the day's first, so its minute 30 is 00:30, and its minute 0 or 60 is 01:00."""

    def ends(text: str) -> tuple[str, str]:
        hour, _, minute = (whole_number(part.strip()) for part in text.partition("|"))
        within = hour.isdigit() and minute.isdigit() and 0 < int(minute) < 60
        return (str(int(hour) - 1), minute) if within else (hour, "0")

    both = pc.binary_join_element_wise(cells["clock"], cells["minute"], "|")
    return {
        "clock": rewritten(both, lambda text: ends(text)[0]),
        "minute": rewritten(both, lambda text: ends(text)[1]),
    }


def _tmy3(table: Table, options: ReadingOptions) -> Layout | None:
    """The line above the names gives the station, and fourth the hours ahead of UTC."""
    header = header_with(table, "Date (MM/DD/YYYY)", "Time (HH:MM)", "Wspd (m/s)")
    above = (row.cells for row in table.head if header and row.line < header.line)
    place = next((cells for cells in above if len(cells) > 6 and is_number(cells[3])), None)
    if not (header and place):
        return None
    for column in header.present(pressure="Pressure (mbar)").values():
        header.names[column] = "station pressure (hPa)"
    for column in header.present(temperature="Dry-bulb (C)").values():
        header.names[column] = "temperature (C)"
    layout = describe(header, options)
    return replace(layout, format="TMY3", station=place[0], zone=_zone(place[3]))


def _pvgis(table: Table, options: ReadingOptions) -> Layout | None:
    """UTC and m/s, which only the legend under the table says."""
    if not (header := header_with(table, "time(UTC)|time", "WS10m", "T2m")):
        return None
    if not any(re.fullmatch(r"\d{8}:\d{4}", cell) for row in header.rows for cell in row.cells):
        return None
    names = {"speed": "WS10m", "direction": "WD10m", "temperature": "T2m", "pressure": "SP"}
    layout = known_layout("PVGIS", header, options, "m/s", date="time(UTC)|time", **names)
    return replace(layout, height=10, zero_is_north=True, to_hectopascals=0.01)


def _srw(table: Table, options: ReadingOptions) -> Layout | None:
    """Rows of names, units and heights, then a row a step from 1 January, with no times."""
    starts = (i for i, row in enumerate(table.head[1:-3][:5], 1) if _is_srw_names(row))
    if (index := next(starts, None)) is None:
        return None
    place, (names, units, heights) = table.head[0].cells, table.head[index : index + 3]
    if not re.fullmatch(r"(19|20)\d\d", year := cell_at(place, 4)):
        raise Refusal(
            "An SRW file has no times, and this one gives no year. "
            "Write the year as the fifth cell of its first line."
        )
    described = zip(names.cells, heights.cells, units.cells, strict=False)
    labels = [f"{name} [{height} m] [{unit}]" for name, height, unit in described]
    header = Header(table, labels, names.line, heights.line + 1)
    columns = header.chosen(options)
    speed = columns.get("speed", speed_column(header, options.anemometer_height) or 0)
    direction = columns["direction"] if "direction" in columns else direction_column(header, speed)

    def rows() -> list[Row]:
        below = (row for row in table.rows() if row.line > heights.line)
        return [row for row in below if "".join(row.cells).strip()]

    count = len(rows())
    step = dt.timedelta(hours=1) / max(round(count / _HOURS_A_YEAR), 1)

    def reports() -> Reports:
        for number, row in enumerate(rows()):
            time = dt.datetime(int(year), 1, 1) + number * step
            bearing = "" if direction is None else cell_at(row.cells, direction)
            fault = _CUT_SHORT if len(row.cells) < len(labels) else None
            stamp = f"{time:%Y-%m-%d}", f"{time:%H:%M}"
            report = Report("", *stamp, cell_at(row.cells, speed), bearing, fault=fault)
            yield Line(row.line, ", ".join(row.cells), number / count), report

    # WIND Toolkit writes its time step where others write their zone, and keeps UTC.
    is_toolkit = "wind toolkit" in " ".join(table.head_lines[:3]).lower()
    zone = options.timezone or ("UTC" if is_toolkit else _zone(cell_at(place, 8)))
    header.notes.append(
        message(
            "An SRW file has no times, so its rows were counted from 1 January %(year)s in "
            "%(zone)s. If that zone is wrong, give --timezone.",
            year=year,
            zone=zone,
        )
    )
    unit = settle_unit(speed_unit_in(labels[speed]), options.unit)
    height = height_in(labels[speed])
    return Layout("SRW", report_chunks(reports), unit, zone=zone, height=height, notes=header.notes)


def _is_srw_names(row: Row) -> bool:
    names = {cell.lower() for cell in row.cells if cell}
    return {"speed", "pressure"} <= names <= _SRW_NAMES
