"""Lines among the data that are not data. Some of them change what the rows below mean."""

import datetime as dt
import re
from itertools import zip_longest

from stations.readers.files.text import excerpt, fold, name_key
from stations.readers.times.clocks import LOCAL, parse_zone, zone_in_title
from stations.readers.units import speed_unit_in
from stations.readers.wind.columns import is_data
from stations.readers.wind.headers import is_summary, role_of
from stations.readers.wind.layout import Layout
from windsite.core.messages import Refusal

_STATION_TITLE = re.compile(r"(station|site|(نام |کد )?ایستگاه)\b")
_STATES_UNIT = re.compile(r"\bunits?\b|\b(?:speeds?|winds?)\b\D*\bin [^\W\d]|واحد|بر ?حسب")


def is_aside(
    row: list[str], line: int, layout: Layout, has_stations: bool, zone: dt.tzinfo | None
) -> bool:
    """Return whether a row without a time is a blank, a header, a title or a total, and so not
    data.

    `zone` is that in which the times are being read, where they have one.
    """
    filled = [cell for cell in row if cell]
    if not filled or same_header(row, layout.header):
        return True
    if not layout.header:
        return False
    text = " ".join(filled)
    if not is_data(row) and text not in layout.titles:
        _refuse_other_header(filled, line, layout)
        if _changes_unit(text, layout) or (zone and _changes_zone(text, layout, zone)):
            raise Refusal(
                "Line %(line)d, “%(text)s”, names another unit or time zone than the rows were "
                "read in. Give it as an option if it holds for all, or else split the file there.",
                line=line,
                text=excerpt(text, 100),
            )
    titled = not has_stations and any(_STATION_TITLE.match(fold(t)) for t in layout.titles)
    if titled and _STATION_TITLE.match(fold(text)) and text not in layout.titles:
        raise Refusal(
            "Line %(line)d begins another station's rows. Add a column headed “station”, "
            "or split the file at that line.",
            line=line,
        )
    wordy = sum(map(str.isalpha, text)) >= sum(map(str.isdigit, text)) / 2
    summary = any(map(is_summary, filled[:2]))
    return (
        text.startswith("#")
        or summary
        or (wordy and (len(filled) <= 2 or not is_data(row)) and not is_data(filled))
    )


def same_header(row: list[str], header: list[str]) -> bool:
    pairs = zip_longest(row, header, fillvalue="")
    return bool(header) and all(name_key(cell) == name_key(name) for cell, name in pairs)


def _refuse_other_header(filled: list[str], line: int, layout: Layout) -> None:
    roles = {role_of(cell) for cell in filled}
    # A row of units, or a title like the one that gave the unit, may now name another.
    units = {speed_unit_in(cell) for cell in filled} - {None}
    could_state = len(filled) > 1 or any(map(speed_unit_in, layout.titles))
    other_unit = could_state and units and layout.unit not in units
    if other_unit or ("speed" in roles and roles & {"time", "year"}):
        raise Refusal(
            "Line %(line)d is a header unlike the first, so the columns or units change there. "
            "Split the file at that line.",
            line=line,
        )


def _changes_unit(remark: str, layout: Layout) -> bool:
    return bool(_STATES_UNIT.search(fold(remark))) and speed_unit_in(remark) not in (
        None,
        layout.unit,
    )


def _changes_zone(remark: str, layout: Layout, zone: dt.tzinfo) -> bool:
    named = zone_in_title(remark)
    if named is None or named == layout.zone:
        return False
    if named == LOCAL:
        return zone.utcoffset(None) == dt.timedelta(0)
    now = dt.datetime.now()
    return parse_zone(named).utcoffset(now) != zone.utcoffset(now)
