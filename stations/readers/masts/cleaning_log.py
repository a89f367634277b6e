"""An analyst's log of the periods to leave out, as brightwind or Windographer write it."""

from datetime import datetime, time, timedelta
from math import isnan
from pathlib import Path

from stations.readers.files.cells import Row, cell_at
from stations.readers.files.tables import open_tables
from stations.readers.files.text import excerpt, name_key
from stations.readers.times.clocks import parse_clock
from stations.readers.times.date_order import decide_order
from stations.readers.times.dates import parse_date
from stations.readers.times.stamps import split_stamp
from stations.sensors import OPEN_END, Span
from windsite.core.messages import Refusal

MOST_LINES, LONGEST_TEXT = 20_000, 120
NO_FAULTS = ("synthesized", "synthesised")  # Windographer's mark on the gaps that it has filled
HEADINGS = {
    "sensor": "sensor|data column|column|channel|حسگر",
    "start": "start|start time|from|date from|آغاز",
    "end": "stop|end|end time|stop time|to|date to|پایان",
    "reason": "reason|flag name|flag|comment|علت",
}


def read_log(path: Path, date_order: str | None = None) -> list[Span]:
    """Read a cleaning log.

    Its times are the logger's. One with no end goes on. Any bad line refuses the whole log.
    """
    rows = [row for table in open_tables(path)[:1] for row in table.small_rows(MOST_LINES + 1)]
    if len(rows) > MOST_LINES:
        raise Refusal("A cleaning log may have at most %(limit)d lines.", limit=MOST_LINES)
    for index, row in enumerate(rows[:20]):
        if {"sensor", "start", "end"} <= (columns := _columns(row)).keys():
            body = rows[index + 1 :]
            stamps = (cell_at(r.cells, columns[end]) for r in body for end in ("start", "end"))
            dates = {split_stamp(stamp)[0] for stamp in stamps if stamp}
            order = date_order or decide_order(dates, None, True).order
            spans = dict.fromkeys(_span(line, columns, order) for line in body)
            return [span for span in spans if name_key(span.reason) not in NO_FAULTS]
    raise Refusal("A cleaning log needs the columns Sensor, Start and Stop, and may have Reason.")


def parse_moment(text: str, order: str = "ymd") -> datetime | None:
    """A date of either calendar with or without its time, as the clock shows it."""
    day, clock = split_stamp(text)
    date, seconds = parse_date(day, order), parse_clock(clock)[0] if clock else 0
    if date is None or isnan(seconds):
        return None
    return datetime.combine(date, time()) + timedelta(seconds=seconds)


def _columns(row: Row) -> dict[str, int]:
    keys = list(map(name_key, row.cells))
    return {
        role: keys.index(key)
        for role, names in HEADINGS.items()
        for key in map(name_key, reversed(names.split("|")))
        if key in keys
    }


def _span(row: Row, columns: dict[str, int], order: str) -> Span:
    cells = {role: cell_at(row.cells, column) for role, column in columns.items()}
    start = parse_moment(cells["start"], order)
    end = parse_moment(cells["end"], order) if cells["end"] else OPEN_END
    if not (cells["sensor"] and start and end and start < end):
        raise Refusal(
            "Line %(line)d (“%(text)s”) needs a sensor, a start and a later stop. Correct it.",
            line=row.line,
            text=excerpt(", ".join(row.cells), 80),
        )
    sensor = "" if name_key(cells["sensor"]) in ("all", "همه") else cells["sensor"]
    return Span(sensor[:LONGEST_TEXT], start, end, cells.get("reason", "")[:LONGEST_TEXT])
