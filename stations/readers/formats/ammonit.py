"""Ammonit's Meteo-40: a table whose names run label;quantity;statistic, then its settings."""

import re
from collections.abc import Iterator
from dataclasses import replace

import pyarrow.compute as pc

from stations.readers.files.cells import Chunk
from stations.readers.files.tables import Table
from stations.readers.formats.plain import describe
from stations.readers.masts.names import OF_SOMETHING_ELSE, Meaning, meaning_of, place_in
from stations.readers.times.clocks import zone_in_cell
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.wind.columns import header_at
from stations.readers.wind.heights import height_cell
from stations.readers.wind.readings import read_layout

_NAME = re.compile(r"(?i)(.+);(\w+);([a-z]+)(?: \((.*)\))?")
_QUANTITIES = ("wind_speed", "wind_direction", "temperature", "air_pressure")
_SETTING = r"^\s*(?:\[.*|[\w .-]+=.*|)$"


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    rows = (i for i, row in enumerate(table.head[:10]) if any(map(_is_wind, row.cells[1:])))
    if (index := next(rows, None)) is None:
        return None
    header, sections = header_at(table, index), _sections(table)
    below = (row.line for row in header.rows if re.match(_SETTING, row.cells[0]))
    header.last_line = next(below, header.last_line) - 1
    meanings: dict[int, Meaning | None] = {}
    for column, name in enumerate(header.names):
        meanings[column] = None  # such as T;Avg, which is the logger's own temperature
        if not (parts := _NAME.fullmatch(name)):
            continue
        label, quantity, statistic, unit = parts.groups()
        own = sections.get(f"{label};{quantity}".lower(), {})
        height, bearing = place_in(label)
        height = height_cell(own.get("sensor_height", "")) or height
        said = f"{quantity} {statistic} [{unit or own.get('unit', '')}]"
        header.names[column] = f"{name} [{height:g} m]" if height else name
        header.names[column] += f" [{own['unit']}]" if own.get("unit") and not unit else ""
        is_known = quantity.lower() in _QUANTITIES and not OF_SOMETHING_ELSE.search(label)
        if is_known and (meaning := meaning_of(said)):
            meanings[column] = replace(meaning, height=height, bearing=bearing, labels=(label,))
    layout = describe(header, options, "m/s", meanings)
    zone = zone_in_cell(sections.get("system", {}).get("timezone", "")) or layout.zone

    def rows_only() -> Iterator[Chunk]:
        for chunk in layout.chunks():
            is_row = ~pc.match_substring_regex(chunk.cells["date"], _SETTING).to_numpy(False)
            yield from [chunk.only(is_row)] if is_row.any() else []

    return read_layout(replace(layout, format="Ammonit", zone=zone, chunks=rows_only), options)


def _is_wind(name: str) -> bool:
    return bool(_NAME.fullmatch(name)) and ";wind_speed;" in name.lower()


def _sections(table: Table) -> dict[str, dict[str, str]]:
    """By their titles in lower case."""
    sections: dict[str, dict[str, str]] = {}
    own: dict[str, str] = {}
    for line in table.lines():
        text = line.text.lstrip('" ').lower()
        if title := re.match(r"\[(.*?)\]", text):
            own = sections.setdefault(title[1], {})
        elif setting := re.match(r'([\w .-]+)=([^\t,;"]*)', line.text.lstrip('" ')):
            own[setting[1].strip().lower()] = setting[2].strip()
    return sections
