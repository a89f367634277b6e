"""Small text files of numbers, however they were saved."""

import re
from pathlib import Path

from stations.readers.files.numbers import is_number, parse_number
from stations.readers.files.sources import open_sources, whole_text
from stations.readers.files.text import clean
from windsite.core.messages import Refusal

LARGEST_FILE = 2_000_000  # bytes

Row = tuple[int, list[str]]  # a line's number, and its cells


def read_small(path: Path) -> str:
    """The text of one small file, in whatever encoding or archive."""
    sources = open_sources(path)
    if len(sources) != 1 or sources[0].is_workbook or sources[0].size > LARGEST_FILE:
        raise Refusal(
            "Give one text file of at most %(largest)d MB.", largest=LARGEST_FILE // 1_000_000
        )
    return whole_text(sources[0])


def rows_of(text: str, first_line: int = 1) -> list[Row]:
    """The lines that are neither empty nor comments, split at any usual separator."""
    lines = enumerate(text.split("\n"), first_line)
    rows = [(line, _cells(content)) for line, content in lines]
    return [(line, cells) for line, cells in rows if cells and not cells[0].startswith("#")]


def numbers_in(row: Row) -> list[float]:
    """A row's cells as numbers. Any other text is refused with its line."""
    line, cells = row
    if wrong := next((cell for cell in cells if not is_number(cell)), None):
        raise Refusal(
            "Line %(line)d has “%(text)s” where a number belongs. Correct it.",
            line=line,
            text=wrong[:30],
        )
    return [parse_number(cell) for cell in cells]


def title_and_rows(text: str) -> tuple[str, list[Row]]:
    """A WAsP file's free text, and the rows from the first that holds several numbers alone."""
    title, _, rest = text.partition("\n")
    rows = rows_of(rest, 2)
    while rows and not any(map(is_number, rows[0][1][:1])):
        title += " " + " ".join(rows.pop(0)[1])
    return clean(title), rows


def _cells(line: str) -> list[str]:
    line = clean(line.replace("\t", ";")).strip("\x1a")
    first, *others = line.split() or [""]
    # A comma separates, unless something else already does and leaves it inside the numbers.
    by_comma = ";" not in line and "," in first and not (others and is_number(first))
    cells = re.findall(r'"[^"]*"|[^\s;,"]+' if by_comma else r'"[^"]*"|[^\s;"]+', line)
    return [cell for quoted in cells if (cell := quoted.strip('" '))]
