"""All stations ranked alike: under the recommended profile, at one height."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from operator import attrgetter
from typing import Any, NamedTuple

from django.db.models import Count, Exists, F, Max, OuterRef, Sum, Value
from django.db.models.functions import Coalesce, NullIf
from django.utils.translation import get_language

from analysis.closed import closed_stations
from analysis.economics.assumptions import Assumptions
from analysis.models import Indicator, Result
from analysis.models.costs import chosen_assumptions
from analysis.serialization import from_json
from analysis.stored.best_turbine import best_matches
from analysis.wind.costs import Match
from analysis.wind.profiles import RECOMMENDED
from analysis.wind.results import BasePeriod
from reports.comparing.order import by_power
from reports.formatting.formats import is_persian
from stations.models import Province, Station
from stations.readers.files.text import name_key

FIGURES = ("power_density", "mean_speed", "operating_hours")
ORDERS = (*FIGURES, "name", "cost", "capacity_factor")
NO_CLASS = "none"
# Persian has four letters that Unicode places after all the Arabic ones.
ALPHABET = str.maketrans({"پ": "ب\uffff", "چ": "ج\uffff", "ژ": "ز\uffff", "ک": "ك", "گ": "ك\uffff"})
_folded = lru_cache(maxsize=8192)(name_key)


class Entry(NamedTuple):
    """A station in the ranking."""

    pk: int
    name: str
    latitude: float | None
    longitude: float | None
    provisional: bool | None
    province_id: int | None
    code: str
    resource_class: str | None = None
    power_density: float | None = None
    mean_speed: float | None = None
    operating_hours: float | None = None
    caveat_kinds: Sequence[str] = ()
    base_period: BasePeriod | None = None
    match: Match | None = None
    closed: datetime | None = None  # the last reading of a station that no longer reports


@dataclass(frozen=True)
class Filter:
    text: str = ""
    province: int | None = None
    resource_class: str = ""
    height: float = RECOMMENDED.assessment_height
    turbine: str = ""  # the one that every station gets, in place of its best match


def ranked(wanted: Filter) -> list[Entry]:
    """Highest power density first, then the stations with no verdict, and last the closed."""
    # Every change to a station raises its version, and every recomputation has its time.
    state = Station.objects.aggregate(
        Count("pk"),
        Max("pk"),
        Sum("version"),
        Sum("result__version"),
        Sum("result__method"),
        computed=Max("result__computed_at"),
    )
    read = _cached_entries if state["computed"] else _entries
    prices = chosen_assumptions()
    identity = get_language(), *state.values()
    entries = list(read(wanted.height, wanted.turbine, tuple(prices.items()), identity))
    if wanted.province:
        entries = [entry for entry in entries if entry.province_id == wanted.province]
    if wanted.text:
        station_ids = matching(wanted.text)
        entries = [entry for entry in entries if entry.pk in station_ids]
    if wanted.resource_class:
        entries = [e for e in entries if (e.resource_class or NO_CLASS) == wanted.resource_class]
    return entries


def _entries(
    height: float, turbine: str, prices: tuple[tuple[int | None, Assumptions], ...], _state: object
) -> list[Entry]:
    # Joined here: SQLite would search all the indicators again for each station.
    rows = Indicator.objects.filter(profile=RECOMMENDED.key, period="all", height=height)
    figures = {row[0]: row[1:] for row in rows.values_list("station", "resource_class", *FIGURES)}
    # A province with another profile has the recommended verdict beside its own.
    stored = Result.objects.values_list("station", "recommended", "verdict")
    verdicts = {pk: beside or own or {} for pk, beside, own in stored}
    figures = {pk: (*values, *_about(verdicts.get(pk, {}))) for pk, values in figures.items()}
    stations = Station.objects.values_list(
        "pk", _shown_name(), "latitude", "longitude", "result__provisional", "province", "code"
    )
    entries = [Entry(*place, *figures.get(place[0], ())) for place in stations]
    by_province, closed = dict(prices), closed_stations()
    priced = {e.pk: by_province.get(e.province_id, by_province[None]) for e in entries}
    matches = best_matches(RECOMMENDED.key, priced, turbine)
    entries = [e._replace(match=matches.get(e.pk), closed=closed.get(e.pk)) for e in entries]
    return sorted(entries, key=lambda entry: (bool(entry.closed), by_power(entry, entry.code)))


def _about(verdict: dict[str, Any]) -> tuple[Sequence[str], BasePeriod | None]:
    base = verdict.get("base_period")
    return verdict.get("caveat_kinds", []), base and from_json(BasePeriod, base)


_cached_entries = lru_cache(maxsize=16)(_entries)


def matching(text: str) -> set[int]:
    """Stations with every word in a name, alias or code, or in the name of their province."""
    words = [_folded(word) for word in text.split()]
    names = "code", "name", "name_fa", "province__name", "province__name_fa"
    station_ids = set()
    for pk, aliases, *others in Station.objects.values_list("pk", "aliases", *names):
        known = " ".join(_folded(str(name)) for name in (*aliases, *others) if name)
        if any(words) and all(word in known for word in words):
            station_ids.add(pk)
    return station_ids


def province_names() -> dict[int, str]:
    """Return the names of the provinces that have stations, in alphabetical order."""
    provinces = Province.objects.filter(Exists(Station.objects.filter(province=OuterRef("pk"))))
    names = provinces.values_list("pk", _shown_name())
    return dict(sorted(names, key=lambda each: alphabetical(each[1])))


def _shown_name() -> Coalesce | F:
    """As `str()` of a station or province gives it."""
    return Coalesce(NullIf("name_fa", Value("")), "name") if is_persian() else F("name")


def alphabetical(name: str) -> str:
    return _folded(name).translate(ALPHABET)


def has_cost(entry: Entry) -> bool:
    """Return whether the ranking shows a cost for this station."""
    return bool(entry.match and entry.match.is_worth_costing and entry.match.cost_p50)


def currencies(entries: Iterable[Entry]) -> set[str]:
    """Return the codes of the currencies that these stations' costs are shown in."""
    return {entry.match.currency for entry in entries if entry.match and has_cost(entry)}


def ordered(entries: list[Entry], order: str) -> list[Entry]:
    """Sort by a name in ORDERS, descending after a minus sign, with missing figures last."""
    column, descending = order.removeprefix("-"), order.startswith("-")
    if column == "name":
        return sorted(entries, key=lambda entry: alphabetical(entry.name), reverse=descending)
    if column == "cost":  # one currency at a time
        costed = sorted(filter(has_cost, entries), key=attrgetter("match.cost_p50"))
        costed = sorted(costed[::-1] if descending else costed, key=attrgetter("match.currency"))
        return costed + ordered([e for e in entries if not has_cost(e)], "-capacity_factor")
    if column == "capacity_factor":
        matched = [entry for entry in entries if entry.match]
        matched.sort(key=attrgetter("match.capacity_factor"), reverse=descending)
        return matched + [entry for entry in entries if not entry.match]
    judged = [entry for entry in entries if entry.resource_class]
    judged.sort(key=attrgetter(column), reverse=descending)
    return judged + [entry for entry in entries if not entry.resource_class]
