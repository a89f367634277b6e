"""WAsP's .tab files: their layout, and reading one as a frequency table by sector."""

import re
from dataclasses import dataclass
from itertools import islice

import numpy as np

from stations.readers.files.numbers import parse_number
from stations.readers.files.tables import Table
from stations.readers.files.text import clean
from stations.readers.formats.frequencies import MOST_CLASSES, frequency_file
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.units import settle_unit
from stations.readers.wind.classes import FASTEST, even_classes
from stations.records import Floats, Frequencies
from windsite.core.messages import Message, Refusal

MOST_SECTORS = 72
SUM_TOLERANCE = 0.05  # rounding never spoils a column's sum by more

NumberedRow = tuple[int, Floats]


@dataclass(frozen=True)
class Tab:
    title: str
    north: float  # a latitude, or a northing
    east: float
    height: float
    offset: float  # degrees from north to the centre of the first sector
    frequency: Floats  # [sector], summing to 1
    edges: Floats  # [bin], the upper ones; the first bin starts at 0
    shares: Floats  # [sector, bin], summing to 1 within a sector that has any


def looks_like_tab(lines: list[str]) -> bool:
    rows = _rows(lines[:12])[:3]
    if len(rows) < 3 or any(np.isnan(values).any() for _, values in rows):
        return False
    place, sectors, frequencies = (values for _, values in rows)
    return len(place) == 3 and len(sectors) in (3, 4) and len(frequencies) == sectors[0] > 3


def parse_tab(text: str) -> Tab:
    lines = text.split("\n")
    rows = _rows(lines)
    if len(rows) < 5 or len(rows[0][1]) != 3 or len(rows[1][1]) not in (3, 4):
        raise Refusal(
            "This is not a WAsP .tab file. That has a title; then latitude, longitude and height; "
            "the number of sectors, a speed factor and a direction offset; the sectors' "
            "frequencies; and a line for each speed bin."
        )
    north, east, height = _numbers(rows[0], 3, signed=True).tolist()
    sectors, factor, offset, *variant = _numbers(rows[1], len(rows[1][1]), signed=True).tolist()
    if any(variant):
        raise Refusal(
            "Line %(line)d has a fourth number, which marks another kind of .tab file. Export it "
            "with frequencies in per mille of each sector.",
            line=rows[1][0],
        )
    if not (sectors % 1 == 0 and 1 <= sectors <= MOST_SECTORS and factor > 0):
        raise Refusal(
            "Line %(line)d must give from 1 to %(most)d sectors and a speed factor above 0.",
            line=rows[1][0],
            most=MOST_SECTORS,
        )
    frequency = _numbers(rows[2], int(sectors))
    table = np.array([_numbers(row, int(sectors) + 1) for row in rows[3:]])
    edges, shares = factor * table[:, 0], table[:, 1:].T
    if edges[0] == 0 and not shares[:, 0].any():
        edges, shares = edges[1:], shares[:, 1:]
    if (np.diff(edges, prepend=0) <= 0).any() or edges[-1] > FASTEST:
        raise Refusal(
            "The speed bins' upper edges must rise from above 0 to at most %(fastest)d m/s. Check "
            "the first column and the speed factor.",
            fastest=FASTEST,
        )
    totals = shares.sum(axis=1)
    _check_totals(frequency, totals)
    shares = shares / np.where(totals > 0, totals, 1)[:, None]
    title = clean(" ".join(lines[: rows[0][0] - 1]))
    return Tab(title, north, east, height, offset, frequency / frequency.sum(), edges, shares)


def _rows(lines: list[str]) -> list[NumberedRow]:
    """The lines from the first that has three numbers alone; those before are the title."""
    rows: list[NumberedRow] = []
    for number, line in enumerate(lines, 1):
        line = clean(line).replace('"', "")
        comma_separates = "," in line and ("." in line or not re.search("[ ;]", line))
        cells = re.findall(r"[^ ;,]+" if comma_separates else r"[^ ;]+", line)
        values = np.array([parse_number(cell) for cell in cells])
        if cells and (rows or (len(cells) == 3 and not np.isnan(values).any())):
            rows.append((number, values))
    return rows


def _numbers(row: NumberedRow, count: int, signed: bool = False) -> Floats:
    line, values = row
    if len(values) != count or np.isnan(values).any() or (not signed and (values < 0).any()):
        raise Refusal(
            "Line %(line)d must have %(count)d numbers, and no frequency may be negative. Check "
            "that the file is whole.",
            line=line,
            count=count,
        )
    return values


def _check_totals(frequency: Floats, totals: Floats) -> None:
    used = totals[frequency > 0]
    if not len(used) or not used.all():
        raise Refusal(
            "A sector has a frequency but no speeds, or no sector has any wind. Export the file "
            "again."
        )
    # Columns in per mille that fall short have lost their fastest bins, and with them the power.
    if 500 < used.max() < 1000 * (1 + SUM_TOLERANCE) and used.min() < 1000 * (1 - SUM_TOLERANCE):
        raise Refusal(
            "A sector's column sums to %(total).0f per mille instead of 1000. The file seems cut "
            "short: copy or export it again.",
            total=float(used.min()),
        )


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    if not looks_like_tab(table.head_lines):
        return None
    tab = parse_tab("\n".join(line.text for line in islice(table.lines(), 10 * MOST_CLASSES)))
    notes: list[Message] = []
    shares = _centred_on_north(tab.frequency[:, None] * tab.shares, tab.offset)
    speeds, width, shares = even_classes(np.append(0, tab.edges[:-1]), tab.edges, shares, notes)
    frequencies = Frequencies(
        speeds.tolist(),
        shares.sum(axis=0).tolist(),
        width,
        are_counts=False,
        height=tab.height if tab.height > 0 else None,
        by_sector=shares.tolist(),
    )
    return frequency_file(
        "WAsP .tab", settle_unit("m/s", options.unit), frequencies, options, notes
    )


def _centred_on_north(shares: Floats, offset: float) -> Floats:
    """Each sector's share, split between the two unturned sectors that it overlaps."""
    whole, part = divmod(offset % 360 * len(shares) / 360, 1)
    turned = np.roll(shares, int(whole), axis=0)
    return (1 - part) * turned + part * np.roll(turned, 1, axis=0)
