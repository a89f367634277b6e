"""A station's figures by plain NumPy over its readings, sharing no arithmetic with the pipeline."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from analysis.wind.power_curves import PowerCurve
from stations.records import Floats, Record

DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
KNOT = 1852 / 3600


@dataclass(frozen=True)
class PlainCount:
    """For three-hourly readings at 10 m, in whole m/s or knots, carried up by the 1/7 law."""

    speed: Floats
    hours: Floats  # of a year, that each reading stands for
    air: Floats

    @classmethod
    def of(cls, record: Record, elevation: float) -> Self:
        record = record[record.usable]
        month = record.time.astype("datetime64[M]").astype(int) % 12
        cell = month * 8 + (record.time.astype("datetime64[h]").astype(int) + 1) % 24 // 3
        standard = 288.15 - 0.0065 * elevation
        kelvin = np.nan_to_num(record.temperature + 273.15, nan=standard)
        air = 101325 * (standard / 288.15) ** 5.25588 / (287.05 * kelvin)
        return cls(record.speed, 3 * DAYS[month] / np.bincount(cell)[cell], air)

    def mean_speed(self, height: float) -> float:
        return float(self.hours @ self.speed / 8766 * (height / 10) ** (1 / 7))

    def power_density(self, height: float) -> float:
        return float(self.hours @ (self.air * self.speed**3) / 2 / 8766 * (height / 10) ** (3 / 7))

    def operating_hours(self, height: float) -> float:
        speed = self._spread(height, points=100)
        return float(((speed >= 3) & (speed <= 25)).mean(axis=0) @ self.hours)

    def gross_energy(self, curve: PowerCurve) -> float:
        """MWh a year."""
        speed = self._spread(curve.hub_height, points=10)
        power = curve.power_at(speed * np.cbrt(self.air / 1.225))
        running = (speed >= curve.cut_in) & (speed <= curve.cut_out)
        return float((power * running).mean(axis=0) @ self.hours / 1000)

    def _spread(self, height: float, points: int) -> Floats:
        """[point, reading], evenly across each rounding interval."""
        whole = np.abs(self.speed - np.rint(self.speed)) < 0.051
        width = np.where(whole, 1, KNOT) * (self.speed > 0)
        offsets = (np.arange(points)[:, None] + 0.5) / points - 0.5
        return (self.speed + offsets * width) * (height / 10) ** (1 / 7)
