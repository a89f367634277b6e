"""Noticing speeds that look like another unit than the station's history.

The units differ by factors of 1.6 and more. A month's wind is seldom that far from the same
season of other years, nor a day's wind at most stations of a country; one station's day often is,
and needs a wider margin.
"""

import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import reduce
from operator import or_
from typing import Self

import numpy as np
from django.db.models import Avg, Count, Q

from stations.ingest.rows import Rows, instant
from stations.messages import Message, message
from stations.models import Observation, Station
from stations.readers.units import SPEED_UNITS

MARGIN, WIDE_MARGIN = 1.6, 3.0
LONG_ENOUGH = timedelta(days=20)
MANY_STATIONS, MOST_STATIONS = 8, 40
FEWEST_IN_FILE, FEWEST_IN_HISTORY, MOST_IN_HISTORY = 4, 60, 30_000
# Wrong readings lie above this, and even a gale in km/h taken for m/s lies below.
CEILING = 100.0
YEAR, SEASON = timedelta(days=365.25), timedelta(days=15)


@dataclass(frozen=True)
class Sample:
    """What a file holds for a station. Calms are the same in every unit, and are left out."""

    station_id: int
    first: datetime
    last: datetime
    size: int
    mean: float

    @classmethod
    def of(cls, station_id: int, pieces: Iterable[Rows]) -> Self:
        ends, size, total = [], 0, 0.0
        for rows in pieces:
            ends += [rows["time"].min(), rows["time"].max()]
            windy = rows["speed"][(rows["speed"] > 0) & (rows["speed"] < CEILING)]
            size, total = size + len(windy), total + float(np.sum(windy))
        return cls(station_id, instant(min(ends)), instant(max(ends)), size, total / max(size, 1))

    @property
    def is_long(self) -> bool:
        return self.last - self.first >= LONG_ENOUGH and self.size >= FEWEST_IN_HISTORY


def warnings(samples: Iterable[Sample], unit: str) -> list[Message]:
    """To be asked before the file's rows are stored."""
    largest = sorted(samples, key=lambda sample: -sample.size)[:MOST_STATIONS]
    ratios = {
        sample: sample.mean / usual
        for sample in largest
        if sample.size >= FEWEST_IN_FILE and (usual := _usual_speed(sample))
    }
    many = len(ratios) >= MANY_STATIONS
    if many and _beyond(ratio := statistics.median(ratios.values()), MARGIN):
        return [
            message(
                "Across its stations, the file's speeds are %(ratio).2f times the usual. "
                "They were read as %(unit)s, but look like %(likely)s. Check the unit.",
                ratio=ratio,
                unit=unit,
                likely=_likely_unit(unit, ratio),
            )
        ]
    return [
        message(
            "Speeds at %(station)s are %(ratio).2f times the usual. "
            "They were read as %(unit)s, but look like %(likely)s. Check the unit.",
            station=Station.objects.get(pk=sample.station_id).name,
            ratio=ratio,
            unit=unit,
            likely=_likely_unit(unit, ratio),
        )
        for sample, ratio in ratios.items()
        if (_beyond(ratio, MARGIN) if sample.is_long else not many and _beyond(ratio, WIDE_MARGIN))
    ]


def _usual_speed(sample: Sample) -> float | None:
    """The mean in the same season of nearby years or, for a long file, in the latest years."""
    history = Observation.objects.filter(speed__gt=0, speed__lt=CEILING, flags=0)
    if sample.last - sample.first > YEAR - 2 * SEASON:
        history = history.filter(station_id=sample.station_id).order_by("-time")
    else:
        start, end = sample.first - SEASON, sample.last + SEASON
        # The station is in every term so that each is a range of the index.
        seasons = (
            Q(station_id=sample.station_id, time__range=(start + n * YEAR, end + n * YEAR))
            for n in range(-3, 4)
        )
        history = history.filter(reduce(or_, seasons))
    usual = history.values("speed")[:MOST_IN_HISTORY].aggregate(n=Count("*"), mean=Avg("speed"))
    return usual["mean"] if usual["n"] >= FEWEST_IN_HISTORY else None


def _beyond(ratio: float, margin: float) -> bool:
    return not 1 / margin < ratio < margin


def _likely_unit(unit: str, ratio: float) -> str:
    fitting = SPEED_UNITS.get(unit, 1.0) / ratio
    others = (name for name in SPEED_UNITS if name != unit)
    return min(others, key=lambda name: abs(math.log(SPEED_UNITS[name] / fitting)))
