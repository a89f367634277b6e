"""Noticing speeds that look like another unit than the station's history.

The units differ from m/s by factors of 1.9 and more. Where the file repeats stored readings, the
factor shows at once. Otherwise its mean is set against the same season of other years, with a
margin that narrows as the file grows, since a day's wind strays further than a month's.
"""

import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import reduce
from operator import or_
from typing import Self

import numpy as np
from django.db.models import Avg, Count, Q

from stations.ingest.merge import stored_rows
from stations.ingest.rows import FILE_ROW, Rows, instant
from stations.models import Observation, Station
from stations.readers.wind.units import SPEED_UNITS
from windsite.core.messages import Message, message

# By days of readings. Real Iranian records stray further in under one such period in a hundred.
MARGINS = {1: 2.9, 3: 2.3, 7: 1.85, 12: 1.7, 20: 1.6}
NARROWEST = min(MARGINS.values())
FEWEST_A_DAY = 3
FEWEST_PAIRS, MOST_PAIRS, PAIRED_MARGIN = 4, 200, 1.1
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
    head: Rows = field(compare=False)  # its first windy rows

    @classmethod
    def of(cls, station_id: int, pieces: Iterable[Rows]) -> Self:
        ends, size, total, head = [], 0, 0.0, np.empty(0, FILE_ROW)
        for rows in pieces:
            ends += [rows["time"].min(), rows["time"].max()]
            windy = (rows["speed"] > 0) & (rows["speed"] < CEILING)
            size, total = size + int(windy.sum()), total + float(rows["speed"][windy].sum())
            head = head if len(head) else np.sort(rows[windy][:MOST_PAIRS], order="time")
        first, last = instant(min(ends)), instant(max(ends))
        return cls(station_id, first, last, size, total / max(size, 1), head)

    @property
    def margin(self) -> float:
        days = min((self.last - self.first) / timedelta(days=1), self.size / FEWEST_A_DAY)
        return float(np.interp(days, list(MARGINS), list(MARGINS.values())))


def warnings(samples: Iterable[Sample], unit: str) -> list[Message]:
    """To be asked before the file's rows are stored."""
    largest = sorted(samples, key=lambda sample: -sample.size)[:MOST_STATIONS]
    ratios = {
        sample.station_id: found
        for sample in largest
        if sample.size >= FEWEST_IN_FILE and (found := _paired(sample) or _seasonal(sample))
    }
    many = len(ratios) >= MANY_STATIONS
    if many and _beyond(ratio := statistics.median(r for r, _ in ratios.values()), NARROWEST):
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
            station=Station.objects.get(pk=station_id).name,
            ratio=ratio,
            unit=unit,
            likely=_likely_unit(unit, ratio),
        )
        for station_id, (ratio, margin) in ratios.items()
        # Among many stations, one's windy day is no news.
        if _beyond(ratio, margin) and (not many or margin <= NARROWEST)
    ]


def _paired(sample: Sample) -> tuple[float, float] | None:
    """The ratio to the stored speeds of the same instants, if it is steady, and its margin."""
    stored = stored_rows(Observation, sample.station_id, sample.head)
    stored = stored[stored["speed"] > 0]
    _, new, old = np.intersect1d(sample.head["time"], stored["time"], return_indices=True)
    if len(new) < FEWEST_PAIRS:
        return None
    low, middle, high = np.percentile(
        sample.head["speed"][new] / stored["speed"][old], [25, 50, 75]
    )
    # Agreeing with a few stored rows says nothing of the file's other rows.
    is_scaled = high / low < PAIRED_MARGIN and _beyond(middle, PAIRED_MARGIN)
    return (float(middle), PAIRED_MARGIN) if is_scaled else None


def _seasonal(sample: Sample) -> tuple[float, float] | None:
    usual = _usual_speed(sample)
    return (sample.mean / usual, sample.margin) if usual else None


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
