"""From chunks of cells to batches of readings. Every format of readings or means ends here."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from stations.quality.rules import CLOCK_ERROR
from stations.readers.files.cells import Chunk, each_distinct, rewritten
from stations.readers.files.numbers import (
    is_missing,
    names_nothing,
    parse_number,
    shows_three_decimals,
)
from stations.readers.files.text import clean, excerpt, station_label
from stations.readers.times.clocks import DAY, LOCAL, parse_zone, zone_in_cell
from stations.readers.times.stamps import (
    TIME_ROLES,
    Stamps,
    date_and_clock,
    month_starts,
    to_utc,
    written_times,
)
from stations.readers.types import Batch, NoRows, ReadingOptions, Reject, WindFile
from stations.readers.wind.comment_rows import is_aside, same_header
from stations.readers.wind.consistency import Drift
from stations.readers.wind.conventions import Conventions, detect_conventions
from stations.readers.wind.layout import Layout
from stations.readers.wind.wind_cells import (
    CALM,
    UNREADABLE,
    VARIABLE,
    parse_direction,
    parse_quantity,
    parse_speed,
)
from stations.records import Floats
from windsite.core.messages import Message, Refusal, message

AIR_TEMPERATURES = (-90, 60)  # °C
STATION_PRESSURES = (300, 1100)  # hPa
MANY_REJECTS = 0.1
LOGGERS_CODES = (6999, 7999, 9998, 9999, 9999.9, 9999.99)
IN_THE_FUTURE = message("The time lies in the future. Check its year and its time zone.")


def read_layout(layout: Layout, options: ReadingOptions) -> WindFile:
    conventions = detect_conventions(layout, options)
    zone = str(conventions.style.zone)
    file = WindFile(
        layout.format, conventions.kind, layout.unit, zone, iter(()), height=layout.height
    )
    file.notes = layout.notes
    if layout.mast and conventions.kind == "readings":
        file.kind, file.mast, file.columns = "mast", layout.mast, layout.columns
    if layout.position:
        file.positions[layout.station] = layout.position
    file.batches = _batches(layout, conventions, file, Drift(layout, conventions, options))
    return file


def _batches(
    layout: Layout, conventions: Conventions, file: WindFile, drift: Drift
) -> Iterator[Batch]:
    above = dict.fromkeys(conventions.merged, "")
    read = rejected = passed_over = 0
    first_reject = None
    for chunk in layout.chunks():
        batch, asides = _batch(_filled_down(chunk, above), layout, conventions, file, drift)
        read, rejected = read + len(batch.rows), rejected + len(batch.rejects)
        passed_over += asides
        first_reject = first_reject or next(iter(batch.rejects), None)
        yield batch
    drift.finish()
    if first_reject and not read:
        raise Refusal(
            "No row could be read. Line %(line)d, “%(text)s”: %(reason)s "
            "Check the file's columns and the reading options.",
            line=first_reject.line,
            text=first_reject.text,
            reason=first_reject.reason,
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


def _batch(
    chunk: Chunk, layout: Layout, conventions: Conventions, file: WindFile, drift: Drift
) -> tuple[Batch, int]:
    """The chunk's readings and rejects, and how many of its lines were neither."""
    stations = _stations(chunk, layout)
    stamps = date_and_clock(chunk.cells)
    written, times = _times(chunk, stamps, layout, conventions, stations)
    values = _values(chunk, layout, conventions)
    bad = np.isnan(times) | (values["speed"] == UNREADABLE)
    bad |= times > time.time() + CLOCK_ERROR
    if conventions.needs_stations:
        bad |= np.asarray(pc.equal(stations, ""))
    bad[list(chunk.faults)] = True

    rejects, asides = [], 0
    zone = conventions.style.zone if conventions.kind == "readings" else None
    for index in map(int, np.flatnonzero(bad)):
        row = [clean(cell) for cell in chunk.whole_row(index)]
        line = int(chunk.lines[index])
        if np.isnan(written[index]) and is_aside(row, line, layout, "station" in chunk.cells, zone):
            asides += any(row) and not same_header(row, layout.header)
        else:
            reason = _reason(chunk, index, written[index], times[index], values["speed"][index])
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
    drift.see(chunk.cells, stamps, rows, good)
    for code, name in _distinct(stations, chunk, good, "name"):
        if clean(name):
            file.names.setdefault(code, clean(name))
    for code, *position in _distinct(stations, chunk, good, "latitude", "longitude"):
        latitude, longitude = map(parse_number, position)
        longitude -= 360 * (180 < longitude <= 360)
        if abs(latitude) <= 90 and abs(longitude) <= 180 and (latitude or longitude):
            file.positions[code] = latitude, longitude
    return Batch(rows, rejects, chunk.progress), asides


def _distinct(stations: pa.Array, chunk: Chunk, good: np.ndarray, *roles: str) -> list[list[str]]:
    """Each station with each value that these columns have for it."""
    if not set(roles) <= chunk.cells.keys():
        return []
    table = pa.table({"code": stations, **{role: chunk.cells[role] for role in roles}}).filter(good)
    rows = table.group_by(table.column_names, use_threads=False).aggregate([]).to_pylist()
    return [list(row.values()) for row in rows]


def _stations(chunk: Chunk, layout: Layout) -> pa.Array:
    if "station" not in chunk.cells:
        return pa.repeat(layout.station, len(chunk))
    return rewritten(
        chunk.cells["station"],
        lambda cell: "" if names_nothing(cell) else station_label(cell)[:120],
    )


def _times(
    chunk: Chunk, stamps: Stamps, layout: Layout, conventions: Conventions, stations: pa.Array
) -> tuple[Floats, Floats]:
    """Seconds since 1970, as written and in UTC."""
    if conventions.kind == "monthly_means":
        starts = month_starts(stamps.dates, conventions.style)
        return starts, starts
    written, offsets = written_times(chunk.cells, stamps, conventions.style)
    if conventions.kind == "daily_means":
        return written, np.floor(written / DAY) * DAY
    codes = stations.dictionary_encode().indices.to_numpy()
    utc = to_utc(written, offsets, conventions.style.zone, codes)
    if "zone" in chunk.cells:
        unzoned = ~np.isnan(written) & np.isnan(offsets)
        for cell in chunk.cells["zone"].filter(unzoned).unique().to_pylist():
            named = zone_in_cell(cell)
            if named and not named == LOCAL == layout.zone:  # those take the option's zone
                own = pc.equal(chunk.cells["zone"], cell).to_numpy(zero_copy_only=False)
                zone = parse_zone(cell if named == LOCAL else named)
                utc[own] = to_utc(written[own], offsets[own], zone, codes[own])
    return written, utc


def _values(chunk: Chunk, layout: Layout, conventions: Conventions) -> dict[str, np.ndarray]:
    def parsed(role: str, parse: Callable[[str], float]) -> Floats:
        if role not in chunk.cells:
            return np.full(len(chunk), np.nan)
        return each_distinct(chunk.cells[role], parse)

    decimal = conventions.decimal
    if decimal and shows_three_decimals(chunk.cells["speed"].unique().to_pylist(), decimal):
        decimal = None
    number_style = layout.speed_scale, decimal
    speed = parsed("speed", lambda text: parse_speed(text, layout.unit, *number_style))
    gust_unit = layout.gust_unit or layout.unit
    gust = parsed("gust", lambda text: parse_speed(text, gust_unit, *number_style))
    if conventions.is_99_missing:
        speed[parsed("speed", parse_number) == 99] = np.nan
        gust[parsed("gust", parse_number) == 99] = np.nan
    scale = conventions.direction_scale, conventions.north
    direction = parsed("direction", lambda text: parse_direction(text, *scale))
    if np.isnan(conventions.direction_scale):
        direction[direction >= 0] = np.nan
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
        "erroneous": (parsed("erroneous", len) > 0) & (speed >= 0),
        "correction": np.nan_to_num(parsed("correction", parse_number)).astype(np.int8),
        **{role: _logged(chunk.cells[role], *scale) for role, scale in layout.channels.items()},
    }


def _logged(cells: pa.Array, factor: float, offset: float) -> Floats:
    """A mast's column. What is no number is missing, and shows in its sensor's coverage."""
    try:
        values = pc.cast(cells, pa.float64()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        values = each_distinct(cells, parse_number)
    is_code = (values <= -999) | np.isin(values, LOGGERS_CODES) | ~(values < 1e30)
    return np.where(is_code, np.nan, values * factor + offset)


def _within(values: Floats, low: float, high: float) -> Floats:
    return np.where((values >= low) & (values <= high), values, np.nan)


def _reason(chunk: Chunk, index: int, written: float, utc: float, speed: float) -> Message:
    if index in chunk.faults:
        return chunk.faults[index]
    if np.isnan(written):
        cells = [chunk.cells[role][index].as_py() for role in TIME_ROLES if role in chunk.cells]
        if any(map(is_missing, cells)):
            return message("The date or the time is missing.")
        return message("“%(text)s” is not a date and time.", text=excerpt(" ".join(cells), 60))
    if np.isnan(utc):
        return message("The clocks changed, so this local time did not occur or occurred twice.")
    if speed == UNREADABLE:
        cell = chunk.cells["speed"][index].as_py()
        return message("“%(text)s” is not a wind speed.", text=excerpt(cell, 60))
    if utc > time.time() + CLOCK_ERROR:
        return IN_THE_FUTURE
    return message("The station is missing.")
