"""Meteostat's hourly, daily and monthly files: km/h, with forecasts filling the gaps."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from stations.credits import CREDITS
from stations.readers.files.cells import Chunk, Chunks
from stations.readers.files.tables import Table
from stations.readers.formats.base import known_layout
from stations.readers.types import NoSpeeds, ReadingOptions, WindFile
from stations.readers.units import settle_unit
from stations.readers.wind.columns import Header, header_with
from stations.readers.wind.readings import read_layout
from stations.readers.wind.time_columns import time_columns
from windsite.core.messages import Message, message

_FORECAST = "forecast|mosmix|model"
# The earlier bulk files have no header.
_BULK_NAMES = "date hour temp dwpt rhum prcp snow wdir wspd wpgt pres tsun coco"
_BULK_ROW = re.compile(r"\d{4}-\d\d-\d\d,[0-2]\d(,(-?\d+(\.\d+)?)?){11}")
_DROPPED = message("Values filled in from forecasts were left out.")


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    header = header_with(table, "wspd", "wspd_source|wpgt|coco|tsun")
    if not header and table.head and _BULK_ROW.fullmatch(",".join(table.head[0].cells)):
        header = Header(table, _BULK_NAMES.split(), 0, table.head[0].line)
    if not header:
        return None
    times = time_columns(header, options.time_column)
    sourced = bool(header.present(source="wspd_source"))
    layout = known_layout(
        "Meteostat",
        header,
        options,
        # Its library and its site can convert units and times; the files with sources are fixed.
        "km/h" if sourced else settle_unit(None, options.unit, "km/h"),
        station="station",
        speed="wspd",
        speed_source="wspd_source",
        direction="wdir",
        direction_source="wdir_source",
        gust="wpgt",
        gust_source="wpgt_source",
        temperature="temp",
        temperature_source="temp_source",
        **{role: header.names[column] for role, column in times.items()},
    )
    layout.notes.append(CREDITS["Meteostat"])
    if not sourced:
        layout.notes.append(
            message("The file names no sources, so forecasts among its values cannot be left out.")
        )
    named = re.fullmatch(r"(?:meteostat_)?([0-9A-Z]{5})(?:[-_]\d{4})?\.csv", table.file_name)
    layout = replace(
        layout,
        chunks=partial(_observed, layout.chunks, layout.notes),
        station=named[1] if named else "",
        zone="UTC" if "year" in times or not header.line else None,
        zero_is_north=True,
    )
    return read_layout(layout, options)


def _observed(chunks: Chunks, notes: list[Message]) -> Iterator[Chunk]:
    """Without the rows whose speed is a forecast, and without other forecasts in the rest."""
    any_observed = False
    for chunk in chunks():
        cells = dict(chunk.cells)
        for role in ("direction", "gust", "temperature"):
            if role in cells and f"{role}_source" in cells:
                cells[role] = pc.if_else(_is_forecast(cells[f"{role}_source"]), "", cells[role])
        chunk = replace(chunk, cells=cells)
        if "speed_source" in cells:
            forecast = _is_forecast(cells["speed_source"]).to_numpy(zero_copy_only=False)
            notes += [_DROPPED] if forecast.any() and _DROPPED not in notes else []
            chunk = chunk.only(~forecast)
        if len(chunk):
            any_observed = True
            yield chunk
    if _DROPPED in notes and not any_observed:
        raise NoSpeeds("Every speed in the file is a forecast. Choose a station that reports wind.")


def _is_forecast(sources: pa.Array) -> pa.Array:
    return pc.match_substring_regex(sources, _FORECAST, ignore_case=True)
