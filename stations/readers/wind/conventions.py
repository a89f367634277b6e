"""A first look through a table, for what no single row can tell. It stops once that is settled."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
import pyarrow.compute as pc

from stations.readers.files.cells import Chunk, each_distinct
from stations.readers.files.numbers import decimal_mark, names_nothing, parse_number
from stations.readers.files.text import clean
from stations.readers.times.clocks import LOCAL, parse_clock, parse_zone
from stations.readers.times.date_order import decide_order, is_certain
from stations.readers.times.dates import (
    JALALI_YEARS,
    date_parts,
    has_short_year,
    parse_date,
    written_date,
)
from stations.readers.times.stamps import TimeStyle, date_and_clock
from stations.readers.types import Kind, LocalTimes, NoRows, ReadingOptions
from stations.readers.wind.directions import direction_scale
from stations.readers.wind.layout import Layout
from windsite.core.messages import Refusal, message

MOST_DATES = 50_000  # distinct ones to keep in mind: over a century of days
UTC_ASSUMED = message(
    "The file states no time zone, so UTC was assumed. If it is not, give --timezone."
)
NO_DIRECTIONS = message(
    "No column was recognised as the wind direction, so there is no rose. If the file has one, "
    "name it with --direction-column."
)


@dataclass(frozen=True)
class Conventions:
    kind: Kind
    style: TimeStyle
    decimal: str | None  # the speeds' mark, where some of them show it
    direction_scale: float
    merged: list[str]  # columns whose value is written once above the rows that share it
    order_is_inferred: bool  # the dates are whole, and no option gave their order
    order_is_shown: bool  # some of those seen do not begin with their year
    north: float = 0  # the number that stands for it
    is_99_missing: bool = False
    needs_stations: bool = False  # so a row that names none belongs to none


@dataclass
class _Seen:
    first: Chunk
    dates: set[str] = field(default_factory=set)
    clocks: set[str] = field(default_factory=set)

    @property
    def timed(self) -> bool:
        """Return whether some row has a time of day other than midnight."""
        return "clock" in self.first.cells or any(parse_clock(c)[0] > 0 for c in self.clocks)


def detect_conventions(layout: Layout, options: ReadingOptions) -> Conventions:
    seen = _look_through(layout, options)
    style = TimeStyle(count=_running_count(seen), clock=_clock_style(seen))
    if style.count == "serial":
        layout.notes.append(message("Dates were read as a spreadsheet's day numbers."))
    if not style.count:
        style = replace(style, order=_order(seen, layout, options))
    kind = layout.kind or _kind(seen, style, layout)
    if "clock" in seen.first.cells and _is_dayless(seen):
        raise Refusal(
            "The rows give a month and an hour but no day, so they are not readings. "
            "Export the readings, or one mean for each month."
        )
    if kind == "readings":
        style = replace(style, zone=parse_zone(_zone(seen, style, layout, options)))
    elif kind == "monthly_means" and _is_jalali(seen, style):
        layout.notes.append(
            message("Each Jalali month stands for the Gregorian month that holds most of its days.")
        )
    scale = direction_scale(seen.first.cells, layout, options.direction_unit)
    unread_columns = len(list(filter(None, layout.header))) - len(seen.first.cells)
    if kind == "readings" and "direction" not in seen.first.cells and unread_columns > 0:
        layout.notes.append(NO_DIRECTIONS)
    decimal = decimal_mark(seen.first.cells["speed"].unique().to_pylist()[:500])
    inferred = "date" in seen.first.cells and not style.count and not options.date_order
    shown = any(len(parts[0]) < 4 for date in seen.dates if (parts := date_parts(date)))
    return Conventions(
        *(kind, style, decimal, scale.step, _merged_columns(seen, layout), inferred, shown),
        north=scale.north,
        is_99_missing=_is_99_missing(seen.first, layout),
        needs_stations=_names_stations(seen.first) and not options.station,
    )


def _look_through(layout: Layout, options: ReadingOptions) -> _Seen:
    seen = None
    for chunk in layout.chunks():
        seen = seen or _Seen(chunk)
        dates, clocks = date_and_clock(chunk.cells)
        seen.dates.update(dates.unique().to_pylist())
        seen.clocks.update(clocks.unique().to_pylist()[:2000])
        settled = (layout.kind or seen.timed) and (options.date_order or is_certain(seen.dates))
        if settled or len(seen.dates) > MOST_DATES or len(seen.clocks) > MOST_DATES:
            break
    if seen is None:
        raise NoRows("The table has a header but no rows. Export it again with its data.")
    return seen


def _running_count(seen: _Seen) -> Literal["serial", "unix"] | None:
    if "date" not in seen.first.cells:
        return None
    cells = [clean(cell) for cell in seen.first.cells["date"].unique().to_pylist()[:500]]
    cells = [cell for cell in cells if cell[:1].isdigit()]
    if 2 * sum(bool(re.fullmatch(r"\d{5}([.,]\d+)?", cell)) for cell in cells) > len(cells):
        return "serial"
    # Ten digits may also be YYYYMMDDHH, but then nearly all of them begin with a date.
    counts = [c for c in cells if re.fullmatch(r"(\d{9,10}|\d{13})(\.\d+)?", c)]
    undated = [count for count in counts if not parse_date(count[:8])]
    return "unix" if 2 * len(undated) > len(cells) else None


def _clock_style(seen: _Seen) -> Literal["plain", "packed", "fraction"]:
    numbers = np.array([parse_number(clock) for clock in seen.clocks])
    numbers = numbers[~np.isnan(numbers)]
    if 2 * len(numbers) <= len(seen.clocks):
        return "plain"
    if (numbers <= 1).all() and (numbers % 1).any():
        return "fraction"
    return "packed" if 2 * (numbers >= 100).sum() >= len(numbers) else "plain"


def _order(seen: _Seen, layout: Layout, options: ReadingOptions) -> str:
    short = sorted(filter(has_short_year, seen.dates))
    if 2 * len(short) > len(seen.dates):
        if re.search("(?i)[\u0600-\u06ff]|jalali|shamsi|persian", "".join(layout.header)):
            raise Refusal(
                "The year of “%(date)s” could be Jalali or Gregorian. Write the years in full.",
                date=short[0],
            )
        layout.notes.append(message("Years of two digits were read as Gregorian."))
    if "date" not in seen.first.cells:
        return "ymd"
    if options.date_order:
        return options.date_order
    order, note = decide_order(seen.dates, layout.usual_order, seen.timed)
    layout.notes.extend([note] if note else [])
    return order


def _kind(seen: _Seen, style: TimeStyle, layout: Layout) -> Kind:
    fractions = style.count == "serial" and any(parse_number(d) % 1 > 0 for d in seen.dates)
    if seen.timed or fractions or style.count == "unix":
        return "readings"
    written = {w for date in seen.dates if (w := written_date(date, style.order))}
    stamped = any(seen.clocks)
    zoned = layout.zone or any(parse_clock(clock)[1] == 0 for clock in seen.clocks)
    if stamped and not layout.says_mean and (zoned or len(written) < 3):
        return "readings"
    _refuse_repeated_dates(seen.first)
    months = {(year, month) for year, month, _ in written}
    days = {day for _, _, day in written}
    one_a_month = len(months) == len(written) > 1 and (len(days) == 1 or min(days) >= 28)
    if _is_dayless(seen) or one_a_month:
        layout.notes.append(message("With one row a month, the speeds were read as monthly means."))
        return "monthly_means"
    layout.notes.append(message("With no time of day, the speeds were read as daily means."))
    return "daily_means"


def _is_dayless(seen: _Seen) -> bool:
    sizes = {len(date_parts(date)) for date in seen.dates}
    return 3 not in sizes and any(len(date_parts(d)) == 2 and parse_date(d) for d in seen.dates)


def _refuse_repeated_dates(chunk: Chunk) -> None:
    keys = date_and_clock(chunk.cells)[0].to_pylist()
    stations = chunk.cells["station"].to_pylist() if "station" in chunk.cells else [""] * len(keys)
    rows = Counter(key for key in zip(stations, keys, strict=True) if date_parts(key[1]))
    if rows and rows.total() >= 1.5 * len(rows):
        raise Refusal(
            "Several rows have the date “%(date)s”, and no column tells them apart. Name the time "
            "of day with --time-column, or head the stations' column “station”.",
            date=rows.most_common(1)[0][0][1],
        )


def _is_jalali(seen: _Seen, style: TimeStyle) -> bool:
    written = filter(None, (written_date(date, style.order) for date in seen.dates))
    return any(year in JALALI_YEARS for year, _, _ in written)


def _zone(seen: _Seen, style: TimeStyle, layout: Layout, options: ReadingOptions) -> str:
    given = options.timezone and str(parse_zone(options.timezone))
    offsets = [offset for time, offset in map(parse_clock, seen.clocks) if time >= 0]
    self_stated = style.count == "unix" or (offsets and not np.isnan(offsets).any())
    stated = layout.zone if layout.zone != LOCAL else None
    if given and (self_stated or stated) and given != (stated or "UTC"):
        layout.notes.append(
            message("The file states its own time zone, so --timezone was not used.")
        )
    if stated or self_stated:
        return stated or given or "UTC"
    if given:
        return given
    if layout.zone == LOCAL:
        raise LocalTimes(
            "The times are local, but the file does not say where. "
            "Give the zone, such as --timezone Asia/Tehran."
        )
    layout.notes.append(UTC_ASSUMED)
    return "UTC"


def _is_99_missing(chunk: Chunk, layout: Layout) -> bool:
    """99 kt can blow, but not several times in a record with no other storm."""
    speeds = each_distinct(chunk.cells["speed"], parse_number)
    is_code = (speeds == 99).sum() > 2 and not ((speeds > 60) & (speeds < 99)).any()
    if is_code := bool(is_code and layout.unit in ("kt", "mph") and layout.speed_scale == 1):
        note = message("Speeds of 99 were read as missing, since no other speed comes near them.")
        layout.notes.append(note)
    return is_code


def _names_stations(chunk: Chunk) -> bool:
    cells = chunk.cells["station"].unique().to_pylist() if "station" in chunk.cells else []
    return not all(map(names_nothing, cells))


def _merged_columns(seen: _Seen, layout: Layout) -> list[str]:
    cells = seen.first.cells
    has_speed = ~np.isnan(each_distinct(cells["speed"], parse_number))
    roles = ["station", "year", "month", *(["date", "day"] if "clock" in cells else [])]
    merged = []
    for role in filter(cells.__contains__, roles):
        blank = pc.equal(pc.utf8_trim_whitespace(cells[role]), "").to_numpy(zero_copy_only=False)
        if has_speed.any() and not blank[0] and blank[has_speed].mean() >= 0.5:
            merged.append(role)
    if merged:
        layout.notes.append(message("Empty station and date cells were filled from the row above."))
    return merged
