"""Splitting lines of text into cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from stations.readers.files.cells import Row
from stations.readers.files.numbers import is_number
from stations.readers.files.sources import QUOTED_LINES

MARKS = ("\t", ";", "|", "؛", ",", "،")  # of two that fit as well, the earlier is taken
WIDE_SPACE, SPACE = "  ", " "

_DATED = re.compile(r'"?\d{1,4}([-/.])\d\d?\1\d{1,4}[ T]\d\d?:\d\d')
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^)\]]*[)\]])?)')


def find_separator(lines: Sequence[str]) -> str:
    """The separator that splits the data into columns and also gives them a header."""
    filled = [line for line in lines if line.strip() and not line.startswith("#")]
    # Dated lines first, since a logger's settings may outnumber them.
    data = [line for line in filled if _DATED.match(line)]
    data = data if len(data) > 1 else [line for line in filled if re.search(r"\d", line)]
    data = data[-100:] or filled
    written = "".join(data)

    @cache
    def fit(separator: str, slack: int = 1) -> tuple[bool, bool, int]:
        if separator in MARKS and separator not in written:
            return False, False, 1
        widths = Counter(len(split_line(line, separator)) for line in data)
        splits = 2 * (widths.total() - widths[1]) >= widths.total() > 0
        width = max(widths, key=lambda width: (width > 1, widths[width]), default=1)
        rows = (split_line(line, separator) for line in lines)
        headed = any(len(cells) >= max(width - slack, 2) and _are_names(cells) for cells in rows)
        return splits and headed, splits, width

    best = max(MARKS, key=fit)
    # Runs of spaces let a name have several words, but mere padding must not pass for them.
    for separator, slack in ((best, 1), (WIDE_SPACE, 0), (SPACE, 1), (WIDE_SPACE, 1)):
        if fit(separator, slack)[0] and not (separator == WIDE_SPACE and _joins_numbers(data)):
            return separator
    return best


def packed_separator(cells: Sequence[str]) -> str | None:
    """The separator of a table that a spreadsheet opened as one column, given its first cells."""
    separator = find_separator(cells)
    widths = Counter(len(split_line(cell, separator)) for cell in cells if cell.strip())
    width, rows = max(widths.items(), key=lambda item: item[1], default=(0, 0))
    return separator if separator in MARKS and width > 1 and 2 * rows > widths.total() else None


def _joins_numbers(data: Sequence[str]) -> bool:
    """Whether runs of spaces would leave several numbers, such as 2024 03 18 06, in one cell."""
    return 2 * sum(bool(re.search(r"(?:^| )(?:[\d.]+ ){3}\d", line)) for line in data) > len(data)


def _are_names(cells: list[str]) -> bool:
    numeric = sum(is_number(cell) or _is_stamp(cell) for cell in cells)
    return 4 * numeric < len(cells)


def _is_stamp(cell: str) -> bool:
    """Begins with a digit, and is no name such as "10 min wind" or "40m CNR"."""
    return cell.strip()[:1].isdigit() and not re.search(r"(?i)wind|speed|باد|\d ?(?:m|ft) ", cell)


def split_line(line: str, separator: str) -> list[str]:
    if separator == WIDE_SPACE:
        return re.split(r"\s{2,}", line.strip())
    if separator == SPACE:
        return [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)


def split_rows(lines: Sequence[str], first_line: int, separator: str) -> Iterator[Row]:
    """Rows with the line on which each starts. A stray quote spoils no more than its own line."""
    index = 0
    while index < len(lines):
        line = lines[index]
        span = _quoted_span(lines, index, separator) if line.count('"') % 2 else 1
        text = line if span == 1 else " ".join(lines[index : index + span])
        yield Row(first_line + index, split_line(text, separator))
        index += span


def _quoted_span(lines: Sequence[str], start: int, separator: str) -> int:
    """How many lines a row takes whose last cell opens a quote."""
    mark = re.escape(separator)
    if not re.search(rf'(?:^|{mark})"(?:[^"]|"")*$', lines[start]):
        return 1
    for span, line in enumerate(lines[start + 1 : start + QUOTED_LINES], 2):
        if line.count(separator) >= max(lines[start].count(separator), 2) and '"' not in line:
            return 1  # a row in its own right
        if '"' in line and not re.match(rf'(?:[^"]|"")*(?:"(?:{mark}|$)|$)', line):
            return 1
        if line.count('"') % 2:
            return span
    return 1
