"""From the logger's columns to each sensor's values."""

from dataclasses import dataclass

import numpy as np

from stations.records import Floats
from stations.sensors import DIRECTION, STATISTICS, UNITS, Logged, Sensor, Setting, within


@dataclass(frozen=True)
class SensorSeries:
    """One sensor's values in every row. NaN is missing."""

    sensor: Sensor
    mean: Floats
    std: Floats | None  # None where it is not logged, as is `max`
    max: Floats | None
    quality: Floats | None = None  # %


def calibrated(logged: Logged, sensor: Sensor) -> SensorSeries:
    """Each span's columns, by its certificate where the logger was set otherwise. [TaskFortyThree]

    true = (logged − logger's offset) / logger's slope × certificate's slope + its offset
    A vane's true offset is the bearing of its dead band.
    """
    columns: dict[str, Floats] = {}
    for setting in sensor.settings:
        rows = within(logged.time, setting.start, setting.end)
        for statistic in STATISTICS:
            column = logged.columns.get(getattr(setting, statistic))
            if column is not None and statistic not in columns:
                columns[statistic] = np.full(len(logged), np.nan)
            if statistic in columns:
                values = np.array(np.nan) if column is None else column[rows].astype(float)
                columns[statistic][rows] = _true(values, statistic, setting, sensor.kind)
    mean = columns["mean"] if "mean" in columns else np.full(len(logged), np.nan)
    return SensorSeries(
        sensor, mean, columns.get("std"), columns.get("max"), columns.get("quality")
    )


def _true(values: Floats, statistic: str, setting: Setting, kind: str) -> Floats:
    if statistic == "quality" or not setting.is_calibrated:
        return values
    factor = setting.slope / setting.logger_slope if setting.slope and setting.logger_slope else 1
    if statistic == "std" or setting.offset is None or setting.logger_offset is None:
        return values * factor
    size, zero = UNITS[kind].get(setting.unit, (1, 0))
    logged, true = (offset * size + zero for offset in (setting.logger_offset, setting.offset))
    if kind == DIRECTION:
        turned = ((values - logged) % 360 * factor + true) % 360
        return np.where((values >= 0) & (values <= 360), turned, values)  # an error code stays one
    return (values - logged) * factor + true
