"""All stations ranked alike: under the recommended profile, at one height."""

from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from django.utils.translation import get_language

from analysis.models import Indicator
from analysis.wind.profiles import RECOMMENDED
from stations.models import Province, Station
from stations.readers.text import name_key

FIGURES = ("power_density", "mean_speed", "operating_hours")
ORDERS = (*FIGURES, "name")
NO_CLASS = "none"
# Persian has four letters that Unicode places after all the Arabic ones.
ALPHABET = str.maketrans({"پ": "ب\uffff", "چ": "ج\uffff", "ژ": "ز\uffff", "ک": "ك", "گ": "ك\uffff"})


class Entry(NamedTuple):
    """Not a model instance: a country's worth is read for every page."""

    pk: int
    code: str
    name: str
    province_id: int | None
    latitude: float | None
    longitude: float | None
    provisional: bool | None
    resource_class: str | None = None
    power_density: float | None = None
    mean_speed: float | None = None
    operating_hours: float | None = None


@dataclass(frozen=True)
class Filter:
    text: str = ""
    province: int | None = None
    resource_class: str = ""
    height: float = RECOMMENDED.assessment_height


def ranked(wanted: Filter) -> list[Entry]:
    """Highest power density first, and the stations with no verdict last."""
    stations = Station.objects.order_by()
    if wanted.province:
        stations = stations.filter(province=wanted.province)
    indicators = Indicator.objects.filter(
        profile=RECOMMENDED.key, period="all", height=wanted.height
    )
    figures = {
        row[0]: row[1:] for row in indicators.values_list("station", "resource_class", *FIGURES)
    }
    persian = get_language() == "fa"
    place = "province", "latitude", "longitude", "result__provisional"
    entries = [
        Entry(pk, code, (persian and name_fa) or name, *rest, *figures.get(pk, ()))
        for pk, code, name, name_fa, *rest in stations.values_list(
            "pk", "code", "name", "name_fa", *place
        )
    ]
    if wanted.text:
        found = matching(wanted.text)
        entries = [entry for entry in entries if entry.pk in found]
    if wanted.resource_class:
        entries = [e for e in entries if (e.resource_class or NO_CLASS) == wanted.resource_class]
    return sorted(entries, key=lambda entry: (-(entry.power_density or -1), entry.code))


def matching(text: str) -> set[int]:
    """Stations with every word in a name, alias or code, or in the name of their province."""
    words = [name_key(word) for word in text.split()]
    names = "code", "name", "name_fa", "province__name", "province__name_fa"
    found = set()
    for pk, aliases, *others in Station.objects.values_list("pk", "aliases", *names):
        known = " ".join(name_key(str(name)) for name in (*aliases, *others) if name)
        if any(words) and all(word in known for word in words):
            found.add(pk)
    return found


def province_names() -> dict[int, str]:
    """Of the provinces that have stations, in alphabetical order."""
    provinces = Province.objects.filter(pk__in=Station.objects.values("province")).defer("boundary")
    names = {province.pk: str(province) for province in provinces}
    return dict(sorted(names.items(), key=lambda each: alphabetical(each[1])))


def alphabetical(name: str) -> str:
    return name_key(name).translate(ALPHABET)


def ordered(entries: list[Entry], order: str) -> list[Entry]:
    """By a name in ORDERS, descending after a minus sign. Those without the figure come last."""
    column, descending = order.removeprefix("-"), order.startswith("-")
    if column == "name":
        return sorted(entries, key=lambda entry: alphabetical(entry.name), reverse=descending)
    judged = [entry for entry in entries if entry.resource_class]
    judged.sort(key=attrgetter(column), reverse=descending)
    return judged + [entry for entry in entries if not entry.resource_class]
