"""Closed stations: those that no longer report, and so are not ranked with the rest."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta

from django.db.models import Max

from analysis.models import Result
from analysis.wind.profiles import RECOMMENDED, Profile
from analysis.wind.results import Assessment

YEAR = timedelta(days=365)


def open_since(profile: Profile = RECOMMENDED, latest: datetime | None = None) -> date:
    """The day before which a last reading closes a station: a year before the network's latest.

    The network is taken as it stood at the profile's end. A period with a chosen start compares
    the stations as they were, so none is closed. `latest` stands in for the stored network's.
    """
    if profile.start:
        return date.min
    latest = latest or Result.objects.aggregate(latest=Max("reported_until"))["latest"]
    return min(latest.date(), profile.end or date.max) - YEAR if latest else date.min


def closed_stations(profile: Profile = RECOMMENDED) -> dict[int, datetime]:
    """The last reading of each closed station, by its id, from the stored results."""
    stored = Result.objects.values_list("station", "reported_until")
    lasts = {pk: last for pk, last in stored if last}
    since = open_since(profile, max(lasts.values())) if lasts else date.min
    return {pk: last for pk, last in lasts.items() if last.date() < since}


def is_closed(assessment: Assessment, since: date) -> bool:
    """Return whether its readings stop before that day."""
    last = last_reading([assessment])
    return last is not None and last.date() < since


def last_reading(assessments: Iterable[Assessment]) -> datetime | None:
    """The latest of them all. A mast's campaign ends by design, so masts do not count."""
    lasts = (one.last for one in assessments if one.source == "readings" and not one.mast)
    return max(filter(None, lasts), default=None)
