"""A frequency table: a speed class and its count or share on each row, and no times."""

import math
import re
from dataclasses import replace

import numpy as np

from stations.readers.files.cells import Row, cell_at
from stations.readers.files.numbers import decimal_mark, is_missing, parse_number
from stations.readers.files.tables import Table
from stations.readers.files.text import excerpt
from stations.readers.formats.plain import stated_unit
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.units import SPEED_UNITS, scale_in
from stations.readers.wind.classes import SpeedClass, class_edges, even_classes, parse_class
from stations.readers.wind.columns import (
    Header,
    header_at,
    is_data,
    refuse_hidden_gusts,
    several_speeds,
)
from stations.readers.wind.header_rows import with_units
from stations.readers.wind.headers import is_summary, role_of, words
from stations.readers.wind.time_columns import has_dates
from stations.records import Floats, Frequencies
from windsite.core.messages import Message, Refusal, message

MOST_CLASSES = 2000
OPEN_SHARE = 0.002  # the most that a last class with no upper limit may hold

_CLASS = r"\b(?:class\w*|bin|interval|range|v|طبقه|طبقات|رده|دسته|بازه|کلاس)\b"
_LOWER = r"\b(?:from|lower|low|v?min\w*|start|از|پایین)\b"
_UPPER = r"\b(?:to|upper|high|v?max\w*|end|تا|بالا)\b"
_MIDDLE = r"\b(?:mid\w*|cent(?:er|re)|mean|average|مرکز|وسط|میانگین|متوسط)\b"
_COUNT = (
    r"\b(?:counts?|freq\w*|occurrences?|of obs|observations|readings|records|cases|فراوانی|تعداد)\b"
    r"|^(?:[nf]i?|number|obs)$"
)
_TOTAL = r"^(?:total|all|sum|جمع|مجموع|کل)\b"
_HOURS = r"^(?:(?:number|no) of )?hours\b|ساعات|تعداد ساعت"
_SHARE = r"\b(?:percent\w*|pct|share|probability|relative|fraction|درصد|نسبی|احتمال)\b"
_DERIVED = r"\b(?:cum\w*|exceed\w*|weibull|rayleigh|fitted|expected|تجمعی|ویبول)\b"
_TIMES = {"time", "year", "month", "day"}


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    header = None if options.time_column else _find_header(table, options)
    if not header or has_dates(header):
        return None
    amount, classes = _amount_column(header), _class_columns(header, options)
    if not options.speed_column:
        refuse_hidden_gusts(header, classes[-1])
    unit = stated_unit(header, classes[-1], options)
    listed = sorted(_listed(header, classes, amount))
    counts = np.array([count for _, count in listed])
    if not counts.any():
        raise Refusal("The frequency table has no counts. Export it again with its data.")
    if len(counts) > 3 and _is_running(counts, header.names[amount]):
        raise Refusal("The shares add up down the table. Give each class its own share.")
    side = _side(header, classes)
    if side == 0:  # a lower limit of 0 begins a class, and is not the calms
        listed = [(SpeedClass(1e-9, 1e-9) if s.is_calm else s, count) for s, count in listed]
    calms = sum(count for speeds, count in listed if speeds.is_calm)
    windy = [row for row in listed if not row[0].is_calm]
    speeds, width, windy_counts = np.zeros(0), 1.0, np.zeros(0)
    if windy:
        _check_open_class(windy[-1], counts.sum(), header.notes)
        size = SPEED_UNITS[unit] * scale_in(header.names[classes[-1]])
        lows, highs = size * class_edges([row[0] for row in windy], side)
        speeds, width, windy_counts = even_classes(
            lows, highs, np.array([row[1] for row in windy]), header.notes
        )
    has_calms = len(windy) < len(listed)
    frequencies = Frequencies(
        [0.0] * has_calms + speeds.tolist(),
        [float(calms)] * has_calms + windy_counts.tolist(),
        width,
        are_counts=_are_counts(header.names[amount], counts),
        height=header.height(classes[-1]),
    )
    return frequency_file("frequency table", unit, frequencies, options, header.notes)


def frequency_file(
    format: str, unit: str, table: Frequencies, options: ReadingOptions, notes: list[Message]
) -> WindFile:
    table = replace(table, years=options.years, interval_hours=options.interval)
    return WindFile(format, "frequencies", unit, "", iter(()), table, table.height, notes=notes)


def _find_header(table: Table, options: ReadingOptions) -> Header | None:
    for index, row in enumerate(table.head[:50]):
        if is_data(row.cells):
            continue
        header = header_at(table, index)
        amounts = _amount_columns(header)
        others = {role_of(name) for c, name in enumerate(header.names) if c not in amounts}
        if others & _TIMES and "speed" in others:
            return None
        if amounts and not others & _TIMES and _class_columns(header, options):
            return with_units(header)
    return None


def _matching(header: Header, pattern: str) -> list[int]:
    return [
        column
        for column, name in enumerate(header.names)
        if re.search(pattern, words(name.replace("%", " percent ")))
        and not re.search(_DERIVED, words(name))
    ]


def _is_running(counts: Floats, name: str) -> bool:
    """Whether shares rise to the whole, or fall from it, as no classes' own shares could."""
    steps, whole = np.diff(counts), counts.max()
    one_way = (steps >= 0).all() or (steps <= 0).all()
    reaches_whole = np.isclose(whole, [1, 100], rtol=0.01).any() and counts.sum() > 1.2 * whole
    return bool(one_way and reaches_whole and not _are_counts(name, counts))


def _by_sector(header: Header) -> list[int]:
    """In a wind rose's table, where N is north and not a number, the column of totals."""
    if not {"n", "e", "s", "w"} <= set(map(words, header.names)):
        return []
    if not (totals := _matching(header, _TOTAL)) and header.with_role("speed"):
        raise Refusal("The table has a column for each direction. Add their sum, headed “total”.")
    return totals


def _amount_columns(header: Header) -> list[int]:
    return _by_sector(header) or _matching(header, f"{_COUNT}|{_HOURS}|{_SHARE}")


def _amount_column(header: Header) -> int:
    shares = _matching(header, _SHARE)
    counts = [column for column in _matching(header, _COUNT) if column not in shares]
    columns = _by_sector(header) or counts or _matching(header, _HOURS) or shares
    whole = [c for c in columns if all(cell.isdigit() for cell in header.sample(c))]
    if len(columns) > 1 and len(whole) != 1:
        raise Refusal(
            "Several columns could be the counts: %(columns)s. Keep one of them.",
            columns=header.listed(columns),
        )
    return (whole or columns)[0]


def _class_columns(header: Header, options: ReadingOptions) -> list[int]:
    """The column of the classes, or the two of their lower and upper limits."""
    if options.speed_column:
        return [header.named(options.speed_column)]
    amounts = _amount_columns(header)
    lower, upper, speeds, named = (
        [column for column in columns if column not in amounts]
        for columns in (
            _matching(header, _LOWER),
            _matching(header, _UPPER),
            header.with_role("speed"),
            _matching(header, _CLASS),
        )
    )
    if len(lower) == len(upper) == 1 and lower != upper:
        return lower + upper
    columns = speeds or named
    if len(columns) > 1:  # a class's limits tell more than its middle
        columns = [c for c in columns if c not in _matching(header, _MIDDLE)] or columns
    if len(columns) > 1:
        raise several_speeds(header.listed(columns))
    return columns


def _side(header: Header, classes: list[int]) -> float:
    """Where in its class a single speed lies: 0 at the lower limit, and 1 at the upper."""
    name = words(header.names[classes[0]]) if len(classes) == 1 else ""
    return 0.0 if re.search(_LOWER, name) else 1.0 if re.search(_UPPER, name) else 0.5


def _listed(header: Header, classes: list[int], amount: int) -> list[tuple[SpeedClass, float]]:
    rows = [row for row in header.table.small_rows(MOST_CLASSES) if row.line > header.line]
    if rows and len(rows) + len(header.titles) + 1 >= MOST_CLASSES:
        raise Refusal(
            "The table has more classes than the limit of %(limit)d. Use wider classes.",
            limit=MOST_CLASSES,
        )
    rows = [row for row in rows if row.line >= header.first_data_line and _is_class(row, header)]
    # Counts are whole, so unless the cells show otherwise a mark in one separates thousands.
    decimal = decimal_mark(cell_at(row.cells, amount) for row in rows)
    decimal = decimal or (None if amount in _matching(header, _SHARE) else "none")
    listed = []
    for row in rows:
        label = "-".join(cell_at(row.cells, column) for column in classes)
        speeds, cell = parse_class(label), cell_at(row.cells, amount)
        count = 0.0 if is_missing(cell) else parse_number(cell.rstrip(" %٪"), decimal)
        too_wide = any(row.cells[len(header.names) :])
        if not speeds or not 0 <= count < 1e12 or too_wide or len(row.cells) <= amount:
            raise Refusal(
                "Line %(line)d, “%(text)s”, is not a speed class and its count. Correct it.",
                line=row.line,
                text=excerpt(", ".join(row.cells), 60),
            )
        listed.append((speeds, count))
    return listed


def _is_class(row: Row, header: Header) -> bool:
    """Not a total, a remark or the header again."""
    first, *others = filter(None, row.cells)
    if is_summary(first) or row.cells == header.written:
        return False
    return not first.startswith("# ") and (is_data(others) or bool(parse_class(first)))


def _check_open_class(last: tuple[SpeedClass, float], total: float, notes: list[Message]) -> None:
    if last[0].high < math.inf or not last[1]:
        return
    if last[1] > OPEN_SHARE * total:
        raise Refusal(
            "The last class has no upper limit, and holds much of the wind's power. "
            "Divide it into classes with limits."
        )
    notes.append(message("The last class has no upper limit, and was given the width of the rest."))


def _are_counts(name: str, counts: Floats) -> bool:
    return not (re.search(f"{_SHARE}|%", f"{words(name)} {name}") or (counts % 1).any())
