"""Deciding whether 03/04 is in March or in April, from the dates around it."""

import datetime as dt
from collections.abc import Collection
from itertools import islice
from typing import NamedTuple

from stations.readers.times.dates import ORDERS, date_parts, parse_date
from windsite.core.messages import Message, Refusal, message

STRAY_SHARE = 0.05  # of the dates that tell: typing errors, which are rejected row by row
_DAY = dt.timedelta(days=1)


class Decision(NamedTuple):
    order: str
    note: Message | None = None


def fitting_orders(texts: Collection[str]) -> list[str]:
    """The orders that read the most dates, leaving out any that reads them as another does."""
    readings: dict[tuple[dt.date | None, ...], str] = {}
    for order in ORDERS:
        readings.setdefault(tuple(parse_date(text, order) for text in texts), order)
    fewest_unread = min(dates.count(None) for dates in readings)
    return [order for dates, order in readings.items() if dates.count(None) == fewest_unread]


def is_certain(texts: Collection[str]) -> bool:
    """Return whether more of the file could change the decision."""
    telling = (text for text in texts if len({parse_date(text, order) for order in ORDERS}) > 1)
    year_first = all(len(parts[0]) == 4 for text in texts if (parts := date_parts(text)))
    return year_first or (any(islice(telling, 30, None)) and len(fitting_orders(texts)) == 1)


def decide_order(texts: Collection[str], usual: str | None = None, timed: bool = False) -> Decision:
    """The order of day, month and year. `usual` is the format's; `timed` rows have a clock."""
    orders = fitting_orders(texts)
    _refuse_mixed(texts, orders[0])
    if len(orders) == 1:
        return Decision(orders[0])
    density = {order: _density(_dates(texts, order), timed) for order in orders}
    best, second = sorted(orders, key=density.__getitem__, reverse=True)[:2]
    evident = density[best] >= 0.5 and density[second] <= density[best] / 2
    # Saved again by a spreadsheet, a known format may no longer have its usual order.
    if usual in orders and (usual == best or not evident):
        return Decision(usual)
    if evident and usual not in orders:
        return Decision(
            best,
            message(
                "Dates were read in the order %(order)s, the only one in which they follow "
                "each other. If that is wrong, give --date-order.",
                order=best,
            ),
        )
    raise Refusal(
        "The date “%(date)s” could have its day or its month first, and no other date settles it. "
        "Give --date-order dmy, mdy or ymd.",
        date=min(text for text in texts if parse_date(text, best) != parse_date(text, second)),
    )


def _dates(texts: Collection[str], order: str) -> set[dt.date]:
    return {date for text in texts if (date := parse_date(text, order))}


def _density(dates: set[dt.date], timed: bool) -> float:
    """The share of the period's days, or months, that has a date."""
    if len(dates) < 2:
        return 0.0
    first, last = min(dates), max(dates)
    if not timed and len({date.day for date in dates}) == 1:
        return len(dates) / (12 * (last.year - first.year) + last.month - first.month + 1)
    return len(dates) / ((last - first).days + 1)


def _refuse_mixed(texts: Collection[str], order: str) -> None:
    unread = [text for text in texts if not parse_date(text, order)]
    against = [text for text in unread if parse_date(text, "dmy") or parse_date(text, "mdy")]
    other = "mdy" if order == "dmy" else "dmy"
    telling = [text for text in texts if parse_date(text, order) and not parse_date(text, other)]
    # Typing errors are scattered, but a stretch in the other order has days that follow each other.
    days = _dates(against, other)
    if len(against) > STRAY_SHARE * len(telling) or any(day + _DAY in days for day in days):
        raise Refusal(
            "Some dates have the day first and some the month, such as “%(date)s”. "
            "Write them all one way, or give --date-order to read only those that fit.",
            date=min(against),
        )
    # A spreadsheet set to the other order converts the days up to 12, swapped, and leaves the rest.
    converted = {text for text in texts if (parts := date_parts(text)) and len(parts[0]) == 4}
    dates = _dates(converted, order)
    if telling and dates and all(date.day <= 12 for date in dates):
        left = _dates(telling, order)
        swapped = {dt.date(date.year, date.day, date.month) for date in dates}
        if _density(left | swapped, timed=True) > _density(left | dates, timed=True):
            raise Refusal(
                "A spreadsheet seems to have swapped day and month in some dates, such as "
                "“%(date)s”. Use the original file, or import its dates as text.",
                date=min(converted),
            )
