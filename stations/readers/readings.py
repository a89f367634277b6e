"""From chunks of cells to batches of readings. Every format of readings or means ends here."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import zip_longest

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from stations.messages import Message, Refusal, message
from stations.readers.cells import Chunk, each_distinct, rewritten
from stations.readers.clocks import DAY
from stations.readers.columns import is_data
from stations.readers.headers import is_summary, role_of
from stations.readers.layout import Layout
from stations.readers.numbers import is_missing
from stations.readers.stamps import TIME_ROLES, month_starts, to_utc, written_times
from stations.readers.survey import Survey, survey
from stations.readers.text import clean, excerpt, fold, name_key, station_label
from stations.readers.types import Batch, NoRows, ReadingOptions, Reject, WindFile
from stations.readers.units import speed_unit_in
from stations.readers.wind_cells import (
    CALM,
    UNREADABLE,
    VARIABLE,
    parse_direction,
    parse_quantity,
    parse_speed,
)
from stations.records import Floats

AIR_TEMPERATURES = (-90, 60)  # °C
STATION_PRESSURES = (300, 1100)  # hPa
MANY_REJECTS = 0.1

_STATION_TITLE = re.compile(r"(station|site|(نام |کد )?ایستگاه)\b")


def read_layout(layout: Layout, options: ReadingOptions) -> WindFile:
    found = survey(layout, options)
    names: dict[str, str] = {}
    return WindFile(
        layout.format,
        found.kind,
        layout.unit,
        str(found.style.zone),
        _batches(layout, found, names),
        height=layout.height,
        notes=layout.notes,
        names=names,
    )


def _batches(layout: Layout, found: Survey, names: dict[str, str]) -> Iterator[Batch]:
    above = dict.fromkeys(found.merged, "")
    read = rejected = passed_over = 0
    first_reject = None
    for chunk in layout.chunks():
        batch, asides = _batch(_filled_down(chunk, above), layout, found, names)
        read, rejected = read + len(batch.rows), rejected + len(batch.rejects)
        passed_over += asides
        first_reject = first_reject or next(iter(batch.rejects), None)
        yield batch
    if first_reject and not read:
        raise Refusal(
            "No row could be read. Line %(line)d, “%(text)s”: %(reason)s "
            "Check the file's columns and the reading options.",
            line=first_reject.line,
            text=first_reject.text,
            reason=str(first_reject.reason),
        )
    if not read:
        raise NoRows("The table has a header but no rows. Export it again with its data.")
    if passed_over:
        layout.notes.append(
            message("Lines passed over as titles, totals or remarks: %(count)d.", count=passed_over)
        )
    if rejected > MANY_REJECTS * (read + rejected):
        layout.notes.append(
            message(
                "%(rejected)d of %(rows)d rows were rejected, so the rest may mislead.",
                rejected=rejected,
                rows=read + rejected,
            )
        )


def _filled_down(chunk: Chunk, above: dict[str, str]) -> Chunk:
    cells = dict(chunk.cells)
    for role in above:
        blank = pc.equal(pc.utf8_trim_whitespace(cells[role]), "")
        filled = pc.fill_null_forward(pc.if_else(blank, None, cells[role]))
        cells[role] = filled.fill_null(above[role])
        above[role] = cells[role][-1].as_py()
    return replace(chunk, cells=cells)


def _batch(chunk: Chunk, layout: Layout, found: Survey, names: dict[str, str]) -> tuple[Batch, int]:
    """The chunk's readings and rejects, and how many of its lines were neither."""
    stations = _stations(chunk, layout)
    written, times = _times(chunk, found, stations)
    values = _values(chunk, layout, found)
    bad = np.isnan(times) | (values["speed"] == UNREADABLE)
    bad[list(chunk.faults)] = True

    rejects, asides = [], 0
    for index in map(int, np.flatnonzero(bad)):
        row = [clean(cell) for cell in chunk.whole_row(index)]
        line = int(chunk.lines[index])
        if np.isnan(written[index]) and _is_aside(row, line, layout, "station" in chunk.cells):
            asides += any(row) and not _same_header(row, layout.header)
        else:
            reason = _reason(chunk, index, written[index], times[index])
            rejects.append(Reject(line, stations[index].as_py(), reason, excerpt(", ".join(row))))

    good = ~bad
    rows = pd.DataFrame(
        {
            "line": chunk.lines[good],
            "station": pd.array(stations.filter(good), "str"),
            "time": times[good].astype("int64").astype("datetime64[s]"),
            **{name: column[good] for name, column in values.items()},
        }
    )
    if "name" in chunk.cells:
        pairs = pa.table({"code": stations, "name": chunk.cells["name"]}).filter(good)
        for pair in pairs.group_by(["code", "name"], use_threads=False).aggregate([]).to_pylist():
            if name := clean(pair["name"]):
                names.setdefault(pair["code"], name)
    return Batch(rows, rejects, chunk.progress), asides


def _stations(chunk: Chunk, layout: Layout) -> pa.Array:
    if "station" not in chunk.cells:
        return pa.repeat(layout.station, len(chunk))
    return rewritten(chunk.cells["station"], lambda cell: station_label(cell)[:120])


def _times(chunk: Chunk, found: Survey, stations: pa.Array) -> tuple[Floats, Floats]:
    """Seconds since 1970, as written and in UTC."""
    if found.kind == "monthly_means":
        starts = month_starts(chunk.cells, found.style)
        return starts, starts
    written, offsets = written_times(chunk.cells, found.style)
    if found.kind == "daily_means":
        return written, np.floor(written / DAY) * DAY
    codes = stations.dictionary_encode().indices.to_numpy()
    return written, to_utc(written, offsets, found.style.zone, codes)


def _values(chunk: Chunk, layout: Layout, found: Survey) -> dict[str, np.ndarray]:
    def parsed(role: str, parse: Callable[[str], float]) -> Floats:
        if role not in chunk.cells:
            return np.full(len(chunk), np.nan)
        return each_distinct(chunk.cells[role], parse)

    number_style = layout.speed_scale, found.decimal
    speed = parsed("speed", lambda text: parse_speed(text, layout.unit, *number_style))
    gust_unit = layout.gust_unit or layout.unit
    gust = parsed("gust", lambda text: parse_speed(text, gust_unit, *number_style))
    direction = parsed("direction", lambda text: parse_direction(text, found.direction_scale))
    speed[np.isnan(speed) & (direction == CALM)] = 0.0
    if not layout.zero_is_north:
        direction[direction == 0] = np.nan
    factor, offset = layout.to_celsius
    temperature = np.round(parsed("temperature", parse_quantity) * factor + offset, 2)
    pressure = np.round(parsed("pressure", parse_quantity) * layout.to_hectopascals, 2)
    return {
        "speed": speed,
        "direction": np.where((direction < 0) | (speed == 0), np.nan, direction),
        "variable": (direction == VARIABLE) & (speed != 0),
        "gust": np.where(gust < 0, np.nan, gust),
        "temperature": _within(temperature, *AIR_TEMPERATURES),
        "pressure": _within(pressure, *STATION_PRESSURES),
    }


def _within(values: Floats, low: float, high: float) -> Floats:
    return np.where((values >= low) & (values <= high), values, np.nan)


def _is_aside(row: list[str], line: int, layout: Layout, has_stations: bool) -> bool:
    """Whether a row without a time is a blank, a header, a title or a total, and so not data."""
    filled = [cell for cell in row if cell]
    if not filled or _same_header(row, layout.header):
        return True
    if not layout.header:
        return False
    text = " ".join(filled)
    roles = {role_of(cell) for cell in filled}
    if not is_data(row) and (
        ("speed" in roles and roles & {"time", "year"}) or _changes_unit(filled, layout)
    ):
        raise Refusal(
            "Line %(line)d is a header unlike the first, so the columns or units change there. "
            "Split the file at that line.",
            line=line,
        )
    titled = not has_stations and any(_STATION_TITLE.match(fold(t)) for t in layout.titles)
    if titled and _STATION_TITLE.match(fold(text)) and text not in layout.titles:
        raise Refusal(
            "Line %(line)d begins another station's rows. Add a column headed “station”, "
            "or split the file at that line.",
            line=line,
        )
    wordy = sum(map(str.isalpha, text)) >= sum(map(str.isdigit, text)) / 2
    summary = any(map(is_summary, filled[:2]))
    return (
        text.startswith("#")
        or summary
        or (wordy and (len(filled) <= 2 or not is_data(row)) and not is_data(filled))
    )


def _changes_unit(filled: list[str], layout: Layout) -> bool:
    """Whether a row of units, or a title like the one that gave the unit, now names another."""
    units = {speed_unit_in(cell) for cell in filled} - {None}
    could_state = len(filled) > 1 or any(map(speed_unit_in, layout.titles))
    return could_state and bool(units) and layout.unit not in units


def _same_header(row: list[str], header: list[str]) -> bool:
    pairs = zip_longest(row, header, fillvalue="")
    return bool(header) and all(name_key(cell) == name_key(name) for cell, name in pairs)


def _reason(chunk: Chunk, index: int, written: float, utc: float) -> Message:
    if index in chunk.faults:
        return chunk.faults[index]
    if np.isnan(written):
        cells = [chunk.cells[role][index].as_py() for role in TIME_ROLES if role in chunk.cells]
        if any(map(is_missing, cells)):
            return message("The date or the time is missing.")
        return message("“%(text)s” is not a date and time.", text=excerpt(" ".join(cells), 60))
    if np.isnan(utc):
        return message("The clocks changed, so this local time did not occur or occurred twice.")
    speed = chunk.cells["speed"][index].as_py()
    return message("“%(text)s” is not a wind speed.", text=excerpt(speed, 60))
