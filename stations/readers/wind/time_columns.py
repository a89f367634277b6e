"""Which of a table's columns give the time, and in what zone."""

import re
from collections import Counter
from itertools import zip_longest

from stations.readers.files.cells import cell_at
from stations.readers.files.text import fold
from stations.readers.times.clocks import (
    LOCAL,
    speaks_of_times,
    zone_in,
    zone_in_cell,
    zone_in_title,
)
from stations.readers.times.dates import ORDERS, parse_date
from stations.readers.times.stamps import split_stamp
from stations.readers.wind.columns import Header
from stations.readers.wind.headers import words
from windsite.core.messages import Refusal


def time_columns(header: Header, chosen: str | None = None) -> dict[str, int]:
    """The columns by role: date, or year, month and day; then clock and minute."""
    parts = _date_parts(header)
    named = header.with_role("time") + [
        parts.pop(role) for role in list(parts) if _holds_dates(header, parts[role])
    ]
    dates = [column for column in named if _holds_dates(header, column)]
    clocks = [column for column in named if column not in dates and _holds_clocks(header, column)]
    if idle := [column for column in dates if _has_idle_date(header, column, dates)]:
        dates, clocks = [column for column in dates if column not in idle], clocks + idle
    if chosen:
        column = header.named(chosen)
        dates, clocks = ([column], clocks) if _holds_dates(header, column) else (dates, [column])
    split = _split_date(header, parts)
    if not dates and not split:
        unnamed = [c for c in range(len(header.names)) if _holds_dates(header, c, by_form=True)]
        dates = unnamed or [column for column in named if column not in clocks][:1]
    stamped = [column for column in dates if _has_time_of_day(header, column)]
    if stamped and not (chosen and clocks == [header.named(chosen)]):
        return {"date": _one_of(header, stamped)} | _half_days(header)
    if dates:
        columns = {"date": _one_of(header, dates)}
    elif split:
        columns = split
    else:
        raise Refusal(
            "No column gives the date. Name it with --time-column; the columns are: %(columns)s.",
            columns=header.listed(),
        )
    if clocks := clocks or _unnamed_clocks(header, max(columns.values()) + 1):
        columns["clock"] = _clock_of(header, clocks, next(iter(columns.values())))
        if words(cell_at(header.names, columns["clock"] + 1).partition("[")[0]) in ("mm", "m"):
            parts.setdefault("minute", columns["clock"] + 1)
        if "minute" in parts and all(len(c) <= 4 for c in header.sample(columns["clock"])):
            columns["minute"] = parts["minute"]
    return columns | _half_days(header)


def has_dates(header: Header) -> bool:
    """Return whether some column, under whatever name, holds whole dates."""
    return any(_holds_dates(header, column, by_form=True) for column in range(len(header.names)))


def _unnamed_clocks(header: Header, column: int) -> list[int]:
    """The column after the date, if it is headed H or holds nothing but times such as 15:30."""
    if column >= len(header.names) or not (sample := header.sample(column)):
        return []
    by_form = not header.names[column] and all(re.match(r"\d\d?:\d\d", c) for c in sample)
    return [column] if by_form or words(header.names[column]) == "h" else []


def _half_days(header: Header) -> dict[str, int]:
    """A column of AM and PM, under whatever name."""
    for column, cell in enumerate(header.rows[0].cells if header.rows else []):
        if fold(cell) in ("am", "pm"):
            return {"half": column}
    return {}


def _split_date(header: Header, parts: dict[str, int]) -> dict[str, int]:
    """Year, month and perhaps day; or year and day of the year."""
    if {"year", "month"} <= parts.keys():
        return {role: parts[role] for role in ("year", "month", "day") if role in parts}
    if "year" in parts and (days := header.with_role("ordinal")):
        return {"year": parts["year"], "ordinal": days[0]}
    return {}


def _date_parts(header: Header) -> dict[str, int]:
    parts = {
        role: columns[0]
        for role in ("year", "month", "day", "minute")
        if (columns := header.with_role(role))
    }
    names = [words(name.partition("[")[0]) for name in header.names]
    # In YYYY MM DD or D M Y, the place tells a month from a minute and a day from a direction.
    for place in range(len(names) - 2):
        letters = [
            "y" if parts.get("year") == column else re.sub(r"^([ymd])\1?$", r"\1", names[column])
            for column in range(place, place + 3)
        ]
        if sorted(letters) == ["d", "m", "y"]:
            for role in ("year", "month", "day"):
                parts.setdefault(role, place + letters.index(role[0]))
    for role, name, after in (("month", "mm", "year"), ("day", "dd", "month")):
        place = parts.get(after, len(header.names)) + 1
        if role not in parts and cell_at(names, place) == name:
            parts[role] = place
    return parts


def _holds_dates(header: Header, column: int, by_form: bool = False) -> bool:
    """`by_form` counts only what could be nothing but a date."""

    def is_date(cell: str) -> bool:
        text = split_stamp(cell)[0]
        if re.fullmatch(r"[\d.,]+", cell) and cell.count(".") < 2:
            return not by_form and bool(
                re.fullmatch(r"(\d{5}|\d{8,14}|(19|20)\d{4})([.,]\d+)?", cell)
                and not _is_hhmmss(header, column)
            )
        return any(parse_date(text, order) for order in ORDERS)

    sample = header.sample(column)[:40]
    return 2 * sum(map(is_date, sample)) > len(sample)


def _has_idle_date(header: Header, column: int, dates: list[int]) -> bool:
    """Spreadsheets and databases give a bare time of day some date, such as 1899-12-30."""
    if not _has_time_of_day(header, column):
        return False
    days = {c: {split_stamp(cell)[0] for cell in set(header.sample(c))} for c in dates}
    if len(days[column]) > 1:
        return False
    return bool(re.search("1899|1900", min(days[column]))) or max(map(len, days.values())) > 2


def _is_hhmmss(header: Header, column: int) -> bool:
    return any(len(cell) < 5 or cell[0] == "0" for cell in header.sample(column) if cell.isdigit())


def _holds_clocks(header: Header, column: int) -> bool:
    sample = Counter(header.sample(column))
    clocks = sum(n for cell, n in sample.items() if re.match(r"'?(\d{1,6}(?![\d/-])|\d+/0$)", cell))
    return 2 * clocks > sample.total()


def _has_time_of_day(header: Header, column: int) -> bool:
    clocks = {split_stamp(cell)[1] for cell in set(header.sample(column))}
    return any(re.search("[1-9]", re.sub(r"^12(?=[:0]* ?AM)|[+-].*", "", c)) for c in clocks)


def _one_of(header: Header, columns: list[int]) -> int:
    """The only one; or the only one in UTC; or the first, where all give the same days."""
    if len(columns) == 1:
        return columns[0]
    in_utc = [column for column in columns if zone_in(header.names[column]) == "UTC"]
    if len(in_utc) == 1:
        return in_utc[0]
    samples = [[split_stamp(cell) for cell in header.sample(column)] for column in columns]
    readings = [
        {tuple((parse_date(date, order), clock) for date, clock in sample) for order in ORDERS}
        for sample in samples
    ]
    if len(columns) == 1 or any(day for days in set.intersection(*readings) for day, _ in days):
        # One whose year is first reads only one way.
        return min(zip(map(len, readings), columns, strict=True))[1]
    raise _several(header, columns)


def _clock_of(header: Header, clocks: list[int], date: int) -> int:
    """Of several clocks only the one in the date's own zone will do: the day may differ."""
    zone = zone_in(header.names[date])
    fitting = [column for column in clocks if zone and zone_in(header.names[column]) == zone]
    if len(clocks) == 1 or len(fitting) == 1:
        return (fitting or clocks)[0]
    raise _several(header, clocks)


def _several(header: Header, columns: list[int]) -> Refusal:
    return Refusal(
        "Several columns could be the time: %(columns)s. Choose one with --time-column.",
        columns=header.listed(columns),
    )


def zone_column(header: Header, times: dict[str, int]) -> dict[str, int]:
    """The column that gives each row's zone, unless the time columns' names state one."""
    if {zone_in(header.names[column]) for column in times.values()} - {None, LOCAL}:
        return {}
    # A plain "zone" may be a climate's or a map's, and an "offset" a sensor's.
    loose = [
        column
        for column, name in enumerate(header.names)
        if words(name) in ("zone", "offset")
        and any(re.search(r"(?i)/|utc|gmt|ir[sd]t|:\d\d", cell) for cell in header.sample(column))
    ]
    return dict(zip(["zone"], header.with_role("zone") + loose, strict=False))


def stated_zone(header: Header, columns: dict[str, int]) -> str | None:
    """The zone in a column of its own, in the time columns' names, or in a title."""
    zones: list[str | None] = []
    for column in zone_column(header, columns).values():
        cells = [zone_in_cell(cell) for cell in header.sample(column)]
        zones += [LOCAL] if LOCAL in cells else cells
    zones += [zone_in(header.names[column]) for column in reversed(columns.values())]
    zones += _zones_set(header)
    for title, below in zip_longest(header.titles, header.titles[1:], fillvalue=""):
        zones.append(zone_in_title(title))
        if speaks_of_times(title) and not re.search(r"\d", title):
            # Some exports name their settings on one line, and give the values on the next.
            zones.append(zone_in(re.sub(r"(?:^| )-?\d+\.\d+", "", below)))
    return next(filter(None, zones), None)


def _zones_set(header: Header) -> list[str | None]:
    """From settings that give the hours ahead of UTC. The data's zone may not be the site's."""
    texts = list(map(fold, header.statements))
    forms = (
        r"data time ?zone:? ([+-]?[\d.]+)",
        r"^time ?zone:? ([+-]?[\d.]+)$",
        r"^utc.offset.seconds: (-?[\d.]+)$",  # Open-Meteo keeps to it in summer too
    )
    matches = (re.search(form, text) for form in forms for text in texts)
    zones = [zone_in_cell(hours[1]) for hours in matches if hours]
    is_solar = re.search(r"nasa/power.*\bin lst\b", " ".join(texts))
    if is_solar and (position := header.position):  # whole hours, by the longitude
        zones.append(zone_in_cell(str(round(position[1] / 15))))
    return zones


def stated_order(name: str) -> str | None:
    """The order in a name such as "Date (dd/mm/yyyy)"."""
    pattern = re.search(r"\b(d+|m+|y+)[/.-](d+|m+|y+)[/.-](d+|m+|y+)\b", fold(name))
    order = "".join(part[0] for part in pattern.groups()) if pattern else None
    return order if order in ORDERS else None
