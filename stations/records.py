"""A station's measurements in memory: what the checks and the science work on. No Django."""

from dataclasses import dataclass, fields
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from stations.flags import SPOILS_DIRECTION, SPOILS_SPEED

Floats = NDArray[np.float64]
Times = NDArray[np.datetime64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Record:
    """Readings in time order, one per instant. NaN is missing, and a speed of 0 is a calm."""

    time: Times  # UTC, datetime64[s]
    speed: Floats  # m/s
    direction: Floats  # degrees the wind comes from; NaN when calm, variable or missing
    temperature: Floats  # °C
    pressure: Floats  # hPa at the station
    flags: NDArray[np.int16]  # `Flag` bits, with people's decisions applied

    @classmethod
    def of(cls, time: Times, speed: Floats, direction: Floats | None = None) -> Self:
        """An unflagged record of wind alone."""
        absent = np.full(len(time), np.nan)
        return cls(
            np.asarray(time, "datetime64[s]"),
            np.asarray(speed, float),
            absent if direction is None else np.asarray(direction, float),
            absent,
            absent,
            np.zeros(len(time), np.int16),
        )

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, rows: Mask | NDArray[np.int64] | slice) -> Self:
        return type(self)(*(getattr(self, column.name)[rows] for column in fields(self)))

    @property
    def usable(self) -> Mask:
        """Rows whose speed counts in the figures."""
        return ~np.isnan(self.speed) & (self.flags & int(SPOILS_SPEED) == 0)

    @property
    def has_direction(self) -> Mask:
        return ~np.isnan(self.direction) & (self.flags & int(SPOILS_DIRECTION) == 0)


@dataclass(frozen=True)
class Means:
    """Daily or monthly mean speeds, in time order."""

    span: Literal["day", "month"]
    start: Times  # the first day of each, datetime64[D]
    speed: Floats


@dataclass(frozen=True)
class Frequencies:
    """A frequency table. With `years` and `interval_hours`, hours it does not list are calm."""

    speeds: list[float]  # class centres in m/s, ascending; 0 is the calms
    counts: list[float]
    class_width: float = 1.0
    years: float | None = None
    interval_hours: float | None = None
    are_counts: bool = True  # False when the source gives shares, so the sample size is unknown
    height: float | None = None  # when the source states it
    by_sector: list[list[float]] | None = None  # [sector][class], the first centred on north


Measurements = Record | Means | Frequencies
