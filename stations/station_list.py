"""Loading station lists and province boundaries. A list adds and updates, and never removes."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db import transaction

from stations import outlines
from stations.models import Province, Station
from stations.outlines import province_of
from stations.readers.files.text import excerpt, name_key
from stations.readers.places import Boundary, read_places
from stations.readers.places.fields import ListedStation
from stations.readers.places.provinces import persian_name, province_key, usual_name
from stations.versions import touch
from windsite.core.locks import exclusive
from windsite.core.messages import Message, Refusal, message

SAME_PLACE = 0.25  # degrees, within which two rows with one code are one station


@dataclass
class Loaded:
    added: int = 0
    updated: int = 0
    unchanged: int = 0
    boundaries: int = 0
    placed: int = 0  # stations given a province by their position
    unplaced: list[str] = field(default_factory=list)  # the names of those left with none
    new_provinces: list[str] = field(default_factory=list)
    without_height: int = 0  # of those added

    @property
    def notes(self) -> list[Message]:
        heights = message(
            "New stations with no anemometer height, for which 10 m was assumed: %(count)d. The "
            "class depends on it.",
            count=self.without_height,
        )
        placed = message(
            "Stations given a province by their position: %(count)d. Check those near a border.",
            count=self.placed,
        )
        unplaced = message(
            "Stations with no province, which no province's report covers: %(names)s. Give each a "
            "province, or a position inside one.",
            names=excerpt(", ".join(self.unplaced), 2000),
        )
        said = (heights, self.without_height), (placed, self.placed), (unplaced, self.unplaced)
        return [note for note, applies in said if applies]


def find_province(name: str) -> Province | None:
    """The province that a name means, in any of its spellings."""
    return _provinces_by_key().get(province_key(name))


def load_station_list(path: Path) -> Loaded:
    """Store a list whole, or refuse it and store nothing."""
    places = read_places(path)
    _refuse_shared_codes(places.stations)
    with exclusive("station list", wait=True), transaction.atomic():
        loader = _Loader()
        loader.store_boundaries(places.boundaries)
        for listed in places.stations:
            loader.store_station(listed)
        loader.place(loader.by_code.values())
        touch(loader.changed)
    return loader.loaded


def place_station(station: Station) -> Loaded:
    """Give it a province by its position, unless a person or a list has named one."""
    loader = _Loader()
    loader.place([station])
    return loader.loaded


def _provinces_by_key() -> dict[str, Province]:
    provinces = list(Province.objects.all())
    by_persian = {province_key(p.name_fa): p for p in provinces if p.name_fa}
    return by_persian | {province_key(province.name): province for province in provinces}


def _refuse_shared_codes(stations: list[ListedStation]) -> None:
    firsts: dict[str, ListedStation] = {}
    for station in stations:
        first = firsts.setdefault(name_key(station.code), station)
        apart = [
            abs(float(first.fields[key]) - float(station.fields[key]))
            for key in ("latitude", "longitude")
            if key in first.fields and key in station.fields
        ]
        if max(apart) > SAME_PLACE if apart else first.fields != station.fields:
            raise Refusal(
                "Rows %(first)d and %(second)d give the code %(code)s to different stations. "
                "Give each a code of its own.",
                first=first.line,
                second=station.line,
                code=station.code,
            )


class _Loader:
    def __init__(self) -> None:
        self.loaded = Loaded()
        self.changed: set[int] = set()
        self.provinces = _provinces_by_key()
        self.by_code = {name_key(station.code): station for station in Station.objects.all()}
        self.by_name: dict[str, set[Station]] = defaultdict(set)
        for station in self.by_code.values():
            for name in (station.name, station.name_fa, *station.aliases):
                self.by_name[name_key(name)].add(station)

    def province(self, name: str, name_fa: str) -> Province:
        keys = [province_key(spelling) for spelling in (name, name_fa) if spelling]
        province = next(filter(None, map(self.provinces.get, keys)), None)
        if province is None:
            province = Province(name=name)
            self.loaded.new_provinces.append(name)
        name_fa = name_fa or province.name_fa or persian_name(name)
        if not province.pk or name_fa != province.name_fa:
            province.name_fa = name_fa
            _validate(province, name)
            province.save()
        self.provinces.update(dict.fromkeys(keys, province))
        return province

    def store_boundaries(self, boundaries: list[Boundary]) -> None:
        polygons: dict[Province, list[Any]] = defaultdict(list)
        for boundary in boundaries:
            polygons[self.province(boundary.name, boundary.name_fa)] += boundary.polygons
        for province, coordinates in polygons.items():
            province.boundary = {"type": "MultiPolygon", "coordinates": coordinates}
            province.save(update_fields=["boundary"])
        self.loaded.boundaries = len(polygons)

    def store_station(self, listed: ListedStation) -> None:
        station = self._known(listed) or Station(code=listed.code)
        before = _values(station)
        former_names = [station.name, station.name_fa] if station.name != station.code else []
        for key, value in listed.fields.items():
            if not _is_rounded(getattr(station, key), value):
                setattr(station, key, value)
        station.height_confirmed |= "anemometer_height" in listed.fields
        station.name = station.name or station.name_fa or station.code
        if listed.province:
            station.province = self.province(listed.province, listed.province_fa)
            station.province_inferred = False
        # Files that use a station's former name must still find it.
        current = {name_key(name) for name in (station.code, station.name, station.name_fa, "")}
        former = [name for name in (*former_names, listed.code) if name_key(name) not in current]
        station.aliases = list(dict.fromkeys([*station.aliases, *listed.aliases, *former]))

        changed = [key for key, value in _values(station).items() if value != before[key]]
        if station.pk and not changed:
            self.loaded.unchanged += 1
            return
        _validate(station, listed.code)
        if station.pk:
            station.save(update_fields=changed)
            self.loaded.updated += 1
        else:
            station.save()
            self.loaded.added += 1
            self.loaded.without_height += "anemometer_height" not in listed.fields
        self.by_code[name_key(station.code)] = station
        self.changed.add(station.pk)

    def _known(self, listed: ListedStation) -> Station | None:
        key = name_key(listed.code)
        named = self.by_name.get(key, set())
        return self.by_code.get(key) or (next(iter(named)) if len(named) == 1 else None)

    def place(self, stations: Iterable[Station]) -> None:
        """By the office's own boundaries, and beyond them by the shipped ones."""
        stations = [one for one in stations if one.province_inferred or not one.province_id]
        if not stations:
            return
        bounded = Province.objects.filter(boundary__isnull=False)
        own = [
            (one.name, rings) for one in bounded if (rings := list(outlines.rings(one.boundary)))
        ]
        shipped = [(usual_name(name), one) for name, one in outlines.named_provinces() if name]
        drawn = {province_key(name) for name, _ in own}
        known = own + [(name, one) for name, one in shipped if province_key(name) not in drawn]
        for station in stations:
            index = None
            if station.longitude is not None and station.latitude is not None:
                point = np.array([station.longitude, station.latitude])
                index = province_of(point, [outline for _, outline in known])
            province = None if index is None else self.province(known[index][0], "")
            if province is None:
                self.loaded.unplaced.append(station.name)
            if province != station.province:
                station.province, station.province_inferred = province, bool(province)
                station.save(update_fields=["province", "province_inferred"])
                self.changed.add(station.pk)
                self.loaded.placed += bool(province)


def _values(station: Station) -> dict[str, Any]:
    return {column.attname: getattr(station, column.attname) for column in station._meta.fields}


def _is_rounded(stored: object, listed: object) -> bool:
    """Whether a list only repeats a stored coordinate with fewer decimals."""
    if not isinstance(stored, float):
        return False
    return any(round(stored, places) == listed for places in range(2, 7))


def _validate(place: Province | Station, name: str) -> None:
    try:
        place.clean_fields(exclude=["province"])
    except ValidationError as error:
        faults = "; ".join(f"{key}: {' '.join(texts)}" for key, texts in error.message_dict.items())
        raise Refusal(
            "“%(name)s” cannot be stored (%(faults)s). Correct its row.",
            name=name[:60],
            faults=faults,
        ) from error
