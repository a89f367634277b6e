"""From a table's date and time columns to instants in UTC."""

import datetime as dt
import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from stations.readers.files.cells import Cells, each_distinct, rewritten
from stations.readers.files.numbers import parse_number
from stations.readers.files.text import clean, remembered, whole_number
from stations.readers.times.clocks import DAY, parse_clock
from stations.readers.times.dates import JALALI_YEARS, calendar_date, parse_date, written_date
from stations.records import Floats

TIME_ROLES = ("date", "year", "month", "day", "ordinal", "clock", "minute")

_EPOCH = dt.date(1970, 1, 1).toordinal()
_SERIAL_EPOCH = 25_569  # a spreadsheet's number for 1970-01-01
_PLAIN_STAMP = r"^[0-9]+[/.-][0-9]{1,2}[/.-][0-9]+([T ][0-9][^|]*)?$"
_YEAR_LAST = re.compile(
    r"^([A-Za-z ]+ \d\d?) (\d\d:[\d:]+(?: UTC| GMT)?) (\d{4})$"
)  # Mar 18 03:00 2024
_STAMP_FORMS = [
    re.compile(form)
    for form in (
        r"(?P<date>\d{8})[T_ :]?(?P<clock>\d\d(?:[\d:]{2,6})?(?:Z|[+-][\d:]+)?)",
        r"(?P<date>\d\d[A-Za-z]{3}\d{4}):(?P<clock>.*)",
        r"(?P<date>.{6,}?)(?:[Tt_,، -]| at | ساعت )+"
        r"(?P<clock>\d\d?(?::\d.*|\d{0,2} ?(?:Z|UTC|[AaPp][Mm])))",
        r"(?P<date>\d+[/.-]\d+[/.-]\d+)[Tt_ ](?P<clock>\d.*)",
        r"(?P<clock>\d\d?:[\d:]+(?: ?[AaPp][Mm])?)[ ,-]+(?P<date>.*\d.*)",
    )
]


@dataclass(frozen=True)
class TimeStyle:
    """The way in which one file writes its times."""

    order: str = "ymd"
    count: Literal["serial", "unix"] | None = None  # dates that are one running number
    clock: Literal["plain", "packed", "fraction"] = "plain"
    zone: dt.tzinfo = dt.UTC


class Stamps(NamedTuple):
    dates: pa.Array
    clocks: pa.Array


@remembered
def split_stamp(text: str) -> tuple[str, str]:
    """A cell's date, and its time of day or ""."""
    text = clean(text)[:80].replace("|", "?")
    if len(digits := whole_number(text)) >= 10:  # YYYYMMDDHH, taken for a number
        text = digits
    text = _YEAR_LAST.sub(r"\1 \3 \2", text)
    for form in _STAMP_FORMS:
        if stamp := form.fullmatch(text):
            return stamp["date"], stamp["clock"]
    return text, ""


def date_and_clock(cells: Cells) -> Stamps:
    """Each row's date and time of day as text, from whichever columns hold them."""
    if "date" in cells:
        dates, clocks = _split_stamps(cells["date"])
    elif "ordinal" in cells:
        days = pc.binary_join_element_wise(_whole(cells["year"]), _whole(cells["ordinal"]), " ")
        dates, clocks = rewritten(days, _ordinal_date), pa.repeat("", len(days))
    else:
        parts = [_whole(cells[role]) for role in ("year", "month", "day") if role in cells]
        dates = pc.binary_join_element_wise(*parts, "/")
        if "day" in cells:  # without its day, a date must not pass for a month
            dates = pc.if_else(pc.equal(parts[2], ""), "", dates)
        clocks = pa.repeat("", len(dates))
    clocks = cells.get("clock", clocks)
    if "minute" in cells:
        clocks = pc.binary_join_element_wise(_whole(clocks), _whole(cells["minute"]), ":")
    if "half" in cells:
        clocks = pc.binary_join_element_wise(clocks, cells["half"], " ")
    return Stamps(dates, clocks)


def _ordinal_date(text: str) -> str:
    """The date of "2024 78", the 78th day of a year of either calendar, or else ""."""
    if not (numbers := re.fullmatch(r"(\d{4}) (\d{1,3})", text)):
        return ""
    year, ordinal = int(numbers[1]), int(numbers[2])
    first, following = calendar_date(year, 1, 1), calendar_date(year + 1, 1, 1)
    if not (first and following and 1 <= ordinal <= (following - first).days):
        return ""
    return str(first + dt.timedelta(ordinal - 1))


def _whole(cells: pa.Array) -> pa.Array:
    return rewritten(cells, lambda text: re.sub(r"[.,/]0+$", "", whole_number(clean(text))))


def _split_stamps(cells: pa.Array) -> tuple[pa.Array, pa.Array]:
    coded = cells.dictionary_encode()
    stamps = coded.dictionary
    # Nearly every stamp of a long file is distinct, so the usual spelling avoids Python.
    unusual = pc.invert(pc.match_substring_regex(stamps, _PLAIN_STAMP))
    marked = pc.replace_with_mask(
        pc.replace_substring_regex(stamps, "[T ]", "|", max_replacements=1),
        unusual,
        pa.array(
            ["|".join(split_stamp(s)) for s in stamps.filter(unusual).to_pylist()], pa.string()
        ),
    )
    halves = pc.split_pattern(pc.binary_join_element_wise(marked, "", "|"), "|")
    return pc.list_element(halves, 0).take(coded.indices), pc.list_element(halves, 1).take(
        coded.indices
    )


def written_times(cells: Cells, stamps: Stamps, style: TimeStyle) -> tuple[Floats, Floats]:
    """Seconds since 1970 on the file's clock, and each row's own offset or NaN."""
    if style.count == "unix":
        seconds = each_distinct(cells["date"], _unix_seconds)
        return seconds, np.zeros(len(seconds))
    dates, clocks = stamps
    days = each_distinct(dates, lambda text: _day_number(text, style))
    own_column = "clock" in cells
    clock = each_distinct(clocks, lambda text: _clock(text, style, own_column))
    if own_column:
        days = np.floor(days)
    return np.round(days * DAY) + clock[:, 0], clock[:, 1]


def month_starts(dates: pa.Array, style: TimeStyle) -> Floats:
    """Seconds since 1970 at the start of each row's month.

    A Jalali month counts as the Gregorian month that holds most of its days.
    """

    def start(text: str) -> float:
        written = written_date(text, style.order)
        if written and written[0] in JALALI_YEARS and written[2] == 1:
            date = calendar_date(*written[:2], 16)
        else:
            day = _day_number(text, style)
            date = None if math.isnan(day) else dt.date.fromordinal(int(day) + _EPOCH)
        return (date.replace(day=1).toordinal() - _EPOCH) * DAY if date else math.nan

    return each_distinct(dates, start)


def _day_number(text: str, style: TimeStyle) -> float:
    if style.count == "serial":
        serial = parse_number(text)
        # To the minute, since a serial with five decimals misses the second.
        return (
            round((serial - _SERIAL_EPOCH) * 1440) / 1440 if 10_000 <= serial < 80_000 else math.nan
        )
    return _calendar_day(text, style.order)


@lru_cache(maxsize=1 << 16)
def _calendar_day(text: str, order: str) -> float:
    date = parse_date(text, order)
    return date.toordinal() - _EPOCH if date else math.nan


def _unix_seconds(text: str) -> float:
    number = parse_number(text)
    seconds = number / 1000 if number > 1e11 else number
    return round(seconds) if 1e8 <= seconds < 5e9 else math.nan


def _clock(text: str, style: TimeStyle, own_column: bool) -> tuple[float, float]:
    if not own_column:
        # Spreadsheets and loggers leave the time out at midnight.
        return parse_clock(text) if text else (0, math.nan)
    if style.clock == "fraction":
        share = parse_number(text)
        return 60 * round(share * 1440) if 0 <= share <= 1 else math.nan, math.nan
    return parse_clock(split_stamp(text)[1] or text, style.clock == "packed")


def to_utc(seconds: Floats, offsets: Floats, zone: dt.tzinfo, stations: np.ndarray) -> Floats:
    """NaN for a local time that a change of the clocks skipped, or left with two meanings."""
    if (fixed := zone.utcoffset(None)) is not None:
        return seconds - np.where(np.isnan(offsets), fixed.total_seconds(), offsets)
    utc = seconds - offsets
    rows = np.flatnonzero(~np.isnan(seconds) & np.isnan(offsets))
    local = pd.DatetimeIndex(seconds[rows].astype("int64").astype("datetime64[s]"))
    earlier, later = (
        _seconds(local.tz_localize(zone, ambiguous=np.full(len(rows), summer), nonexistent="NaT"))
        for summer in (True, False)
    )
    utc[rows] = earlier
    twice = np.flatnonzero(earlier < later)
    if len(twice):
        # The repeated hour is told apart where the file has both of its readings.
        same = pd.Series(twice).groupby([stations[rows[twice]], seconds[rows[twice]]])
        ascending = np.sign(np.diff(seconds[rows])).sum() >= 0
        chosen = np.where(same.cumcount(ascending=ascending) == 0, earlier[twice], later[twice])
        utc[rows[twice]] = np.where(same.transform("size") == 2, chosen, np.nan)
    return utc


def _seconds(times: pd.DatetimeIndex) -> Floats:
    return np.where(times.isna(), np.nan, times.as_unit("s").asi8)
