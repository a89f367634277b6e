"""A file's speeds against the same season of their stations' histories. See `other_unit`."""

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
from stations.readers.wind import other_unit
from stations.readers.wind.other_unit import CEILING, FEWEST_IN_FILE, NARROWEST, Ratio, beyond
from windsite.core.messages import Message, message

FEWEST_A_DAY, MOST_PAIRS = 3, 200
MANY_STATIONS, MOST_STATIONS = 8, 40
FEWEST_IN_HISTORY, MOST_IN_HISTORY = 60, 30_000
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
        return other_unit.margin_for(days)


def warnings(samples: Iterable[Sample], unit: str) -> list[Message]:
    """To be asked before the file's rows are stored."""
    largest = sorted(samples, key=lambda sample: -sample.size)[:MOST_STATIONS]
    ratios = {
        sample.station_id: found
        for sample in largest
        if sample.size >= FEWEST_IN_FILE and (found := _paired(sample) or _seasonal(sample))
    }
    many = len(ratios) >= MANY_STATIONS
    if many and beyond(ratio := statistics.median(r for r, _ in ratios.values()), NARROWEST):
        return [
            message(
                "Across its stations, the file's speeds are %(ratio).2f times the usual. "
                "They were read as %(unit)s, but look like %(likely)s. Check the unit.",
                ratio=ratio,
                unit=unit,
                likely=other_unit.likely_unit(unit, ratio),
            )
        ]
    return [
        other_unit.warning(Station.objects.get(pk=station_id).name, ratio, unit)
        for station_id, (ratio, margin) in ratios.items()
        # Among many stations, one's windy day is no news.
        if beyond(ratio, margin) and (not many or margin <= NARROWEST)
    ]


def _paired(sample: Sample) -> Ratio | None:
    """The ratio to the stored speeds of the same instants, if it is steady, and its margin."""
    stored = stored_rows(Observation, sample.station_id, sample.head)
    stored = stored[stored["speed"] > 0]
    _, new, old = np.intersect1d(sample.head["time"], stored["time"], return_indices=True)
    return other_unit.paired(sample.head["speed"][new], stored["speed"][old])


def _seasonal(sample: Sample) -> Ratio | None:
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
