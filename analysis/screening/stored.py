"""A stored screening at its province's prices, and beside its stations."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import log
from pathlib import Path
from typing import Any, Self

import numpy as np
from django.core.files.storage import default_storage
from django.db.models import Exists, OuterRef

from analysis.land.landmarks import landmarks
from analysis.land.pricing import Instrument, PricedLand
from analysis.land.results import Excluded, Land
from analysis.models import Indicator, Result
from analysis.models.costs import assumptions_by_province
from analysis.models.land import RuleSet, Screening, rules_for
from analysis.serialization import from_json
from analysis.wind.heights import DEFAULT_SHEAR
from analysis.wind.profiles import RECOMMENDED
from stations import outlines
from stations.models import Block, Province, Station

STATION_LANDMARK_KM = 150


@dataclass(frozen=True)
class Comparison:
    """A station's or a mast's mean speed at the wind map's height, and the map's there. In m/s."""

    station: Station
    is_mast: bool
    measured: float
    mapped: float

    @property
    def ratio(self) -> float:
        return self.mapped / self.measured


@dataclass(frozen=True)
class ProvinceLand:
    row: Screening
    priced: PricedLand

    @classmethod
    def of(cls, province: int, current: bool = False) -> Self | None:
        """Return the last screening, if there is one. With `current`, it must not be outdated."""
        return next(iter(cls.all(current, province=province)), None)

    @classmethod
    def all(cls, current: bool = False, **conditions: int) -> list[Self]:
        rows = Screening.objects.select_related("province").defer("province__boundary")
        rows = rows.filter(**conditions).exclude(file="")
        if not (listed := list(rows.filter(state=Screening.State.DONE) if current else rows)):
            return []
        instruments = [
            Instrument(str(one), one.latitude, one.longitude, one.is_mast) for one in measured()
        ]
        prices = assumptions_by_province(row.province_id for row in listed)
        return [
            cls(
                row, PricedLand(_land(row, instruments), prices[row.province_id], None, instruments)
            )
            for row in listed
        ]

    @property
    def has_shipped_outline(self) -> bool:
        return not any(True for _ring in outlines.rings(self.row.province.boundary))

    @property
    def raster(self) -> Path:
        return Path(self.row.file.path)

    @cached_property
    def rule_set(self) -> RuleSet:
        return rules_for(self.row.province_id)

    @cached_property
    def comparisons(self) -> list[Comparison]:
        """Return the province's stations that the map reaches, each in its base period."""
        from analysis.land import ground

        land, province = self.priced.land, self.row.province_id
        figures = Indicator.objects.filter(
            station__province=province, profile=RECOMMENDED.key, period="all"
        )
        rows = figures.values_list("station", "height", "mean_speed")
        nearest_last = sorted(rows, key=lambda row: -abs(log(row[1] / land.height)))
        speeds = {pk: v * (land.height / height) ** DEFAULT_SHEAR for pk, height, v in nearest_last}
        stations = [one for one in measured() if speeds.get(one.pk)]
        if not self.raster.is_file():  # lost, and about to be made again
            return []
        points = ground.points(self.raster, land.exclusions, [one.position for one in stations])
        return [
            Comparison(one, one.is_mast, speeds[one.pk], point.mean_speed)
            for one, point in zip(stations, points, strict=True)
            if point.mean_speed
        ]


def _land(row: Screening, instruments: list[Instrument]) -> Land:
    """Return a stored result. A zone with no named settlement near is placed by a station."""
    land = from_json(Land, row.result)
    if not instruments or all(zone.near for zone in land.zones):
        return land
    places = np.array([(zone.longitude, zone.latitude) for zone in land.zones])
    points = np.array([(one.longitude, one.latitude) for one in instruments])
    nearby = landmarks(places, points, [one.name for one in instruments], STATION_LANDMARK_KM)
    zones = [
        replace(one, near=one.near or near) for one, near in zip(land.zones, nearby, strict=True)
    ]
    return replace(land, zones=zones)


def rasters(**conditions: int) -> Iterator[tuple[Path, list[Excluded]]]:
    """Yield each screening's raster and the checks behind its bits, without loading its zones."""
    rows = Screening.objects.filter(**conditions).exclude(file="")
    for name, exclusions in rows.values_list("file", "result__exclusions"):
        if (raster := Path(default_storage.path(name))).is_file():
            yield raster, from_json(list[Excluded], exclusions)


def outline_of(province: Province) -> outlines.Outline:
    places = province.stations.exclude(latitude=None).exclude(longitude=None)
    points = list(places.values_list("longitude", "latitude"))
    return outlines.of_province(province.name, province.boundary, points)


def far_share(province: Province, kilometres: float) -> float | None:
    """Return the share of a province that is so far from each of its stations with a verdict."""
    own = [(one.longitude, one.latitude) for one in measured(province=province.pk)]
    return outlines.share_beyond(outline_of(province), np.array(own), kilometres) if own else None


def measured(**conditions: Any) -> list[Any]:
    """Return the stations that have a position and a verdict, each with `is_mast`."""
    judged = Result.objects.exclude(resource_class="").values("station")
    placed = Station.objects.filter(pk__in=judged).exclude(latitude=None).exclude(longitude=None)
    blocks = Block.objects.filter(station=OuterRef("pk"), kind="mast")
    return list(placed.filter(**conditions).annotate(is_mast=Exists(blocks)))
