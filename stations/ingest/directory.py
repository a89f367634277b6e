"""Finding the station that a file means."""

import re
from collections import defaultdict

from stations.models import Station
from stations.readers.files.text import name_key, wmo_number


def keys_of(label: str) -> list[str]:
    """The label as it stands, then the WMO number or ICAO code inside an archive's own code."""
    airport = re.fullmatch(r"[A-Z]{2}I0000([A-Z]{4})", label)
    keys = name_key(label), wmo_number(label), airport and name_key(airport[1])
    return [key for key in keys if key]


class Directory:
    """A code outranks an alias, and an alias a name. A label that fits two stations fits none."""

    def __init__(self) -> None:
        self._ranks: list[dict[str, set[int]]] = [defaultdict(set) for _ in range(3)]
        listed = Station.objects.values_list("pk", "code", "aliases", "name", "name_fa")
        for pk, code, aliases, *names in listed:
            for rank, labels in zip(self._ranks, ([code], aliases, names), strict=True):
                for label in filter(None, labels):
                    rank[name_key(label)].add(pk)

    def candidates(self, label: str) -> set[int]:
        ranks = (rank[key] for key in keys_of(label) for rank in self._ranks if key in rank)
        return next(ranks, set())

    def knows(self, label: str) -> bool:
        """Return whether some station has the whole label, and not just a number inside it."""
        return any(name_key(label) in rank for rank in self._ranks)

    def find(self, label: str) -> int | None:
        stations = self.candidates(label)
        return next(iter(stations)) if len(stations) == 1 else None

    def station(self, label: str) -> Station | None:
        return Station.objects.filter(pk=self.find(label) or 0).first()
