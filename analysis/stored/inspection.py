"""Finding the stations to inspect among the stored results."""

from collections import Counter
from collections.abc import Collection
from datetime import date

from analysis import months
from analysis.models import ResultDetails
from analysis.wind.inspection import Divergence, Member, diverging
from analysis.wind.normals import MonthlyRecord
from analysis.wind.results import Assessment

CALENDARS = {False: "gregorian", True: "jalali"}


def departures_to_store(assessment: Assessment) -> dict[str, dict[str, float]]:
    return {
        name: {
            month.isoformat(): round(value, 3)
            for month, value in MonthlyRecord(assessment, jalali).log_departures().items()
        }
        for jalali, name in CALENDARS.items()
    }


def diverging_at(month: date, wanted: Collection[int]) -> dict[int, Divergence]:
    """Return those of these stations that had left their neighbours by a month's end."""
    return diverging(_network(months.is_jalali(month)), month, wanted)


def diverging_now(jalali: bool) -> tuple[date | None, dict[int, Divergence]]:
    """Return the latest month that much of the network has, and the stations that diverge then."""
    network = _network(jalali)
    counts = Counter(month for one in network for month in one.departures)
    recent = sorted(counts)[-3:]
    usual = max((counts[month] for month in recent), default=0)
    month = max((month for month in recent if 2 * counts[month] > usual), default=None)
    return month, diverging(network, month, {one.key for one in network}) if month else {}


def _network(jalali: bool) -> list[Member]:
    station = "result__station__"
    rows = ResultDetails.objects.order_by(f"{station}code").values_list(
        f"{station}pk",
        f"{station}latitude",
        f"{station}longitude",
        f"departures__{CALENDARS[jalali]}",
    )
    return [
        Member(pk, latitude, longitude, {date.fromisoformat(day): v for day, v in stored.items()})
        for pk, latitude, longitude, stored in rows
        if stored and latitude is not None and longitude is not None
    ]
