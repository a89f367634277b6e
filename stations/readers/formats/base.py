"""What formats share: tables with fixed column names, and files decoded line by line."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from stations.readers.files.cells import CHUNK_ROWS, Chunk, Chunks, Row
from stations.readers.files.tables import Line
from stations.readers.formats.plain import no_wind
from stations.readers.types import ReadingOptions
from stations.readers.units import settle_unit
from stations.readers.wind.columns import Header
from stations.readers.wind.layout import Layout
from windsite.core.messages import Message


def known_layout(
    format: str, header: Header, options: ReadingOptions, unit: str, **names: str
) -> Layout:
    """`names` gives each role's column, or several as "a|b". Times are UTC, and north is 360."""
    columns = header.present(**names) | header.chosen(options)
    if "speed" not in columns:
        raise no_wind(header)
    return Layout(
        format,
        header.chunks(columns),
        settle_unit(unit, options.unit),
        header=header.written,
        zone="UTC",
        zero_is_north=False,
        notes=header.notes,
    )


class Report(NamedTuple):
    """One observation as text, in the layout's unit, °C and hPa. What is absent is ""."""

    station: str = ""
    date: str = ""  # YYYY-MM-DD
    clock: str = ""  # HH:MM
    speed: str = ""
    direction: str = ""
    gust: str = ""
    temperature: str = ""
    pressure: str = ""
    fault: Message | None = None  # why it is to be rejected
    erroneous: str = ""  # not empty where the archive marks the speed as an error
    correction: str = ""  # its number


_COLUMNS = {role: place for place, role in enumerate(Report._fields) if role != "fault"}

Reports = Iterable[tuple[Line, Report]]


def report_chunks(reports: Callable[[], Reports]) -> Chunks:
    def chunks() -> Iterator[Chunk]:
        remaining = iter(reports())
        while group := list(islice(remaining, CHUNK_ROWS)):
            yield _chunk(group)

    return chunks


def _chunk(group: Sequence[tuple[Line, Report]]) -> Chunk:
    rows = [Row(line.number, list(map(str, report)), report.fault) for line, report in group]
    chunk = Chunk.of(rows, _COLUMNS, group[-1][0].progress)
    return replace(chunk, whole_row=lambda index: [group[index][0].text])


def tenths(digits: str, missing: str = "9999") -> str:
    """The number that a whole number of tenths stands for, or "" for the missing code."""
    digits = digits.strip()
    if digits.lstrip("+-") == missing:
        return ""
    try:
        return str(int(digits) / 10)
    except (ValueError, OverflowError):
        return digits and f"{digits}?"  # so that it is rejected, not read on the wrong scale
