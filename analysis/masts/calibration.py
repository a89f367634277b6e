"""From the logger's columns to each sensor's values."""

from dataclasses import dataclass

import numpy as np

from stations.records import Floats
from stations.sensors import DIRECTION, STATISTICS, Logged, Sensor, Setting, within


@dataclass(frozen=True)
class Series:
    """One sensor's values in every row. NaN is missing."""

    sensor: Sensor
    mean: Floats
    std: Floats | None  # None where it is not logged, as is `max`
    max: Floats | None


def calibrated(logged: Logged, sensor: Sensor) -> Series:
    """Each span's columns, by its certificate where the logger was set otherwise. [TaskFortyThree]

    true = (logged − logger's offset) / logger's slope × certificate's slope + its offset
    """
    found: dict[str, Floats] = {}
    for setting in sensor.settings:
        rows, (factor, offset) = within(logged.time, setting.start, setting.end), _line(setting)
        for statistic in STATISTICS:
            column = logged.columns.get(getattr(setting, statistic))
            if column is not None and statistic not in found:
                found[statistic] = np.full(len(logged), np.nan)
            if statistic in found:
                values = np.nan if column is None else column[rows].astype(float)
                found[statistic][rows] = values * factor + offset * (statistic != "std")
        if sensor.kind == DIRECTION and (factor, offset) != (1, 0) and "mean" in found:
            found["mean"][rows] %= 360
    mean = found["mean"] if "mean" in found else np.full(len(logged), np.nan)
    return Series(sensor, mean, found.get("std"), found.get("max"))


def _line(setting: Setting) -> tuple[float, float]:
    if not (setting.logger_slope and setting.slope):
        return 1, 0
    factor = setting.slope / setting.logger_slope
    if setting.offset is None or setting.logger_offset is None:
        return factor, 0
    return factor, setting.offset - setting.logger_offset * factor
