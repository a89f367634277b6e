"""Which of a table's columns give the time, and in what zone."""

import re
from itertools import zip_longest

from stations.messages import Refusal
from stations.readers.cells import cell_at
from stations.readers.clocks import zone_in
from stations.readers.columns import Header
from stations.readers.dates import ORDERS, parse_date
from stations.readers.headers import words
from stations.readers.stamps import split_stamp
from stations.readers.text import fold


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
    if not dates and not {"year", "month"} <= parts.keys():
        unnamed = [c for c in range(len(header.names)) if _holds_dates(header, c, by_form=True)]
        dates = unnamed or [column for column in named if column not in clocks][:1]
    stamped = [column for column in dates if _has_time_of_day(header, column)]
    if stamped and not (chosen and clocks == [header.named(chosen)]):
        return {"date": _one_of(header, stamped)}
    if dates:
        columns = {"date": _one_of(header, dates)}
    elif {"year", "month"} <= parts.keys():
        columns = {role: parts[role] for role in ("year", "month", "day") if role in parts}
    else:
        raise Refusal(
            "No column gives the date. Name it with --time-column; the columns are: %(columns)s.",
            columns=header.listed(),
        )
    if clocks:
        columns["clock"] = _clock_of(header, clocks, next(iter(columns.values())))
        if "minute" in parts and all(len(c) <= 4 for c in header.sample(columns["clock"])):
            columns["minute"] = parts["minute"]
    return columns


def _date_parts(header: Header) -> dict[str, int]:
    parts = {
        role: columns[0]
        for role in ("year", "month", "day", "minute")
        if (columns := header.with_role(role))
    }
    names = [words(name.partition("[")[0]) for name in header.names]
    # In YYYY MM DD HH MM, the place tells a month from a minute and a day from a direction.
    for role, name, after in (("month", "mm", "year"), ("day", "dd", "month")):
        place = parts.get(after, len(header.names)) + 1
        if role not in parts and cell_at(names, place) == name:
            parts[role] = place
    if "day" in parts and cell_at(names, parts["day"] + 2) == "mm":
        parts.setdefault("minute", parts["day"] + 2)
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
    days = {c: {split_stamp(cell)[0] for cell in header.sample(c)} for c in dates}
    if not _has_time_of_day(header, column) or len(days[column]) > 1:
        return False
    return bool(re.search("1899|1900", min(days[column]))) or max(map(len, days.values())) > 2


def _is_hhmmss(header: Header, column: int) -> bool:
    return any(len(cell) < 5 or cell[0] == "0" for cell in header.sample(column) if cell.isdigit())


def _holds_clocks(header: Header, column: int) -> bool:
    sample = header.sample(column)
    clocks = sum(bool(re.match(r"'?(\d{1,6}(?![\d/-])|\d+/0$)", cell)) for cell in sample)
    return 2 * clocks > len(sample)


def _has_time_of_day(header: Header, column: int) -> bool:
    clocks = {split_stamp(cell)[1] for cell in header.sample(column)}
    return any(re.search("[1-9]", re.sub(r"^12(?=[:0]* ?AM)|[+-].*", "", c)) for c in clocks)


def _one_of(header: Header, columns: list[int]) -> int:
    """The only one; or the only one in UTC; or the first, where all give the same days."""
    in_utc = [column for column in columns if zone_in(header.names[column]) == "UTC"]
    if len(in_utc) == 1:
        return in_utc[0]
    samples = [[split_stamp(cell) for cell in header.sample(column)] for column in columns]
    days = {tuple((parse_date(date), clock) for date, clock in sample) for sample in samples}
    if len(columns) == 1 or (len(days) == 1 and any(day for day, _ in days.pop())):
        return columns[0]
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


def stated_zone(header: Header, columns: dict[str, int]) -> str | None:
    """The zone in the time columns' names, in a column of its own, or in a title."""
    places = [header.names[column] for column in reversed(columns.values())]
    for column in header.with_role("zone"):
        zones = set(header.sample(column))
        # An unknown or changing zone must not pass for UTC.
        places += [f"local ({zones.pop()})" if len(zones) == 1 else "local"]
    about_times = (
        r"time ?zone|\btimes\b|local time|\b(time|hours?) (is|are|in)\b|وقت|(ساعت|زمان) محلی"
    )
    titles = [re.sub("(?i)utc.offset", "", title) for title in header.titles]
    for title, below in zip_longest(titles, titles[1:], fillvalue=""):
        if re.search(about_times, fold(title)):
            # Some exports name their settings on one line, and give the values on the next.
            places += [title, below] if re.search(r"\d", title) is None else [title]
    return next(filter(None, map(zone_in, places)), None)


def stated_order(name: str) -> str | None:
    """The order in a name such as "Date (dd/mm/yyyy)"."""
    pattern = re.search(r"\b(d+|m+|y+)[/.-](d+|m+|y+)[/.-](d+|m+|y+)\b", fold(name))
    order = "".join(part[0] for part in pattern.groups()) if pattern else None
    return order if order in ORDERS else None
