"""A file's speeds against the same season of their stations' histories. See `other_unit`."""

import statistics
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, Self

import numpy as np
from django.db import connection

from stations.ingest.merge import IN_PERIOD, stored_rows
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
    """A summary of one station's speeds in a file."""

    station_id: int
    first: datetime
    last: datetime
    size: int  # of the speeds that are not calm
    calms: int
    total: float
    head: Rows = field(compare=False)  # its first windy rows

    @classmethod
    def of(cls, station_id: int, pieces: Iterable[Rows]) -> Self:
        ends, size, calms, total, head = [], 0, 0, 0.0, np.empty(0, FILE_ROW)
        for rows in pieces:
            ends += [rows["time"].min(), rows["time"].max()]
            windy = (rows["speed"] > 0) & (rows["speed"] < CEILING)
            size, total = size + int(windy.sum()), total + float(rows["speed"][windy].sum())
            calms += int((rows["speed"] == 0).sum())
            head = head if len(head) else np.sort(rows[windy][:MOST_PAIRS], order="time")
        return cls(station_id, instant(min(ends)), instant(max(ends)), size, calms, total, head)

    @property
    def margin(self) -> float:
        days = min((self.last - self.first) / timedelta(days=1), self.size / FEWEST_A_DAY)
        return other_unit.margin_for(days)


def warnings(samples: Iterable[Sample], unit: str) -> list[Message]:
    """Warn of speeds that look like another unit.

    Call it before the file's rows are stored, with the largest samples first.
    """
    ratios = dict(_ratios(samples, unit))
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


def _ratios(samples: Iterable[Sample], unit: str) -> Iterator[tuple[int, Ratio]]:
    """Of a few days at many stations only the median counts, and a usual one ends the search."""
    ratios = []
    for sample in samples:
        if sample.size >= FEWEST_IN_FILE and (ratio := _ratio(sample, unit)):
            yield sample.station_id, ratio
            ratios.append(ratio[0])
            is_enough = len(ratios) >= MANY_STATIONS and ratio[1] > NARROWEST
            if is_enough and not beyond(statistics.median(ratios), NARROWEST**0.5):
                return


def _ratio(sample: Sample, unit: str) -> Ratio | None:
    if other_unit.is_converted(sample.head["speed"], unit):
        return 1.0, sample.margin
    return _paired(sample) or _seasonal(sample)


def _paired(sample: Sample) -> Ratio | None:
    """The ratio to the stored speeds of the same instants, if it is steady, and its margin."""
    stored = stored_rows(Observation, sample.station_id, sample.head)
    stored = stored[stored["speed"] > 0]
    _, new, old = np.intersect1d(sample.head["time"], stored["time"], return_indices=True)
    return other_unit.paired(sample.head["speed"][new], stored["speed"][old])


def _seasonal(sample: Sample) -> Ratio | None:
    """A unit moves the mean alike with calms and without. A new way to report calms moves one."""
    count, windy, total = _history(sample)
    if windy < FEWEST_IN_HISTORY:
        return None
    share = sample.total / total
    ratios = share * windy / sample.size, share * count / (sample.size + sample.calms)
    return statistics.median([*ratios, 1]), sample.margin


def _history(sample: Sample) -> tuple[int, int, float]:
    """How many speeds, how many not calm, and their sum, in the same season of nearby years.

    For a long file they are those of the latest years. This is SQL because building the queryset
    costs several times the query.
    """
    sound = (
        f"SELECT speed FROM {Observation._meta.db_table} "
        f"WHERE speed >= 0 AND speed < {CEILING} AND flags = 0 AND "
    )
    values: list[Any] = []
    if sample.last - sample.first > YEAR - 2 * SEASON:
        speeds, values = f"{sound} station_id = %s ORDER BY time DESC", [sample.station_id]
    else:
        speeds = " UNION ALL ".join([sound + IN_PERIOD] * 7)
        for years in range(-3, 4):
            ends = sample.first - SEASON + years * YEAR, sample.last + SEASON + years * YEAR
            values += [sample.station_id, *map(connection.ops.adapt_datetimefield_value, ends)]
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(*), count(nullif(speed, 0)), sum(speed) "
            f"FROM ({speeds} LIMIT {MOST_IN_HISTORY}) AS history",
            values,
        )
        return cursor.fetchone()
