"""NOAA's Integrated Surface Database: full, Lite and CSV. UTC, in tenths of m/s, °C and hPa."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pyarrow as pa

from stations.readers.files.cells import Cells, cell_at, rewritten, with_cells
from stations.readers.files.tables import Table
from stations.readers.files.text import clean
from stations.readers.formats.base import Report, Reports, known_layout, report_chunks, tenths
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.units import settle_unit
from stations.readers.wind.columns import Header, header_with
from stations.readers.wind.layout import Layout
from stations.readers.wind.readings import read_layout
from windsite.core.messages import message

_FULL = re.compile(
    r"\d{4}(?P<usaf>\w{6})(?P<wban>\d{5})(?P<date>\d{8})(?P<clock>\d{4}).[+-]\d{5}[+-]\d{6}.{19}"
    r"(?P<direction>\d{3}).(?P<type>.)(?P<speed>\d{4})(?P<quality>.).{17}"
    r"(?P<temperature>[+-]\d{4})",
    re.ASCII,
)
_LITE = re.compile(r"((?:19|20)\d\d) (\d\d?) (\d\d?) (\d\d?)((?: -?\d{1,5}){8})", re.ASCII)
_GUST, _PRESSURE = re.compile(r"OC1(\d{4})"), re.compile(r"MA1\d{5}.(\d{5})")
ERRONEOUS = ("3", "7")  # NOAA's quality codes. 2 and 6, suspect, are left to our own checks.
_NOT_A_RECORD = message("The line is not a whole ISD record.")


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    if header := header_with(table, "STATION", "DATE", "WND"):
        return read_layout(_csv_layout(header, options), options)
    lines = [line for line in table.head_lines[:20] if line.strip()]
    decode: Callable[[str], Report]
    if any(_FULL.match(line.strip(' "')) for line in lines):
        format, decode = "ISD", _full
    elif lines and _is_lite(lines):
        named = re.match(r"\w\d{5}(-\d{5})?(?!\d)", table.file_name)
        format, decode = "ISD-Lite", partial(_lite, station=named[0] if named else "")
    else:
        return None

    def reports() -> Reports:
        return ((line, decode(line.text)) for line in table.lines() if line.text.strip())

    unit = settle_unit("m/s", options.unit)
    layout = Layout(format, report_chunks(reports), unit, zone="UTC", kind="readings")
    return read_layout(replace(layout, zero_is_north=False), options)


def _full(line: str) -> Report:
    record = _FULL.match(line.strip(' "'))
    if not record:
        return Report(fault=_NOT_A_RECORD)
    additional = line[105:].partition("REM")[0]
    gust, pressure = _GUST.search(additional), _PRESSURE.search(additional)
    return Report(
        f"{record['usaf']}-{record['wban']}",
        record["date"],
        f"{record['clock'][:2]}:{record['clock'][2:]}",
        tenths(record["speed"]),
        _direction(record["direction"], record["type"]),
        tenths(gust[1]) if gust else "",
        tenths(record["temperature"]),
        tenths(pressure[1], missing="99999") if pressure else "",
        erroneous="y" * (record["quality"] in ERRONEOUS),
    )


def _direction(degrees: str, wind_type: str) -> str:
    # Type V with degrees is a wind that swings about them. Type C does not make a lost speed calm.
    return "VRB" if (degrees, wind_type) == ("999", "V") else degrees


def _is_lite(lines: list[str]) -> bool:
    """Twelve whole numbers could be anything, so the seventh must look like ISD's pressure."""
    records = [record for line in lines if (record := _LITE.fullmatch(clean(line)))]
    pressures = [int(record[5].split()[2]) for record in records]
    headless = not re.search(r"[^\W\d]", clean(lines[0]))
    return headless and bool(records) and all(p == -9999 or 8500 < p < 11000 for p in pressures)


def _lite(line: str, station: str) -> Report:
    record = _LITE.fullmatch(clean(line))
    if not record:
        return Report(station, fault=_NOT_A_RECORD)
    temperature, _, _, direction, speed, *_ = record[5].split()
    date, clock = "-".join(record.group(1, 2, 3)), f"{record[4]}:00"
    return Report(station, date, clock, tenths(speed), direction, temperature=tenths(temperature))


def _csv_layout(header: Header, options: ReadingOptions) -> Layout:
    layout = known_layout(
        "ISD CSV",
        header,
        replace(options, speed_column=None, direction_column=None),
        "m/s",
        station="STATION",
        name="NAME",
        latitude="LATITUDE",
        longitude="LONGITUDE",
        date="DATE",
        speed="WND",
        gust="OC1",
        temperature="TMP",
        pressure="MA1",
    )
    return replace(layout, chunks=with_cells(layout.chunks, _unpacked), kind="readings")


def _unpacked(cells: Cells) -> Cells:
    def part(role: str, place: int, missing: str = "9999") -> pa.Array:
        return rewritten(cells[role], lambda cell: tenths(cell_at(cell.split(","), place), missing))

    parts = {"gust": (0, "9999"), "temperature": (0, "9999"), "pressure": (2, "99999")}
    return {
        # A spreadsheet drops the zeros that begin an identifier.
        "station": rewritten(cells["station"], lambda cell: cell and clean(cell).zfill(11)),
        "speed": rewritten(cells["speed"], lambda cell: _wind(cell)[0]),
        "erroneous": rewritten(cells["speed"], lambda cell: "y" * clean(cell).endswith(ERRONEOUS)),
        "direction": rewritten(cells["speed"], lambda cell: _wind(cell)[1]),
        **{role: part(role, *parts[role]) for role in parts if role in cells},
    }


def _wind(cell: str) -> tuple[str, str]:
    wind = re.fullmatch(r"(\d{3}),.,(.),(\d{4}),.", clean(cell))
    if not wind:
        return cell.strip() and f"{cell}?", ""
    return tenths(wind[3]), _direction(wind[1], wind[2])
