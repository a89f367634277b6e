"""Which of a file's columns are which sensor's, though their names gain or lose a unit."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from stations.readers.files.text import fold
from stations.readers.masts.names import STATISTIC_WORDS, without_statistic, without_unit
from stations.sensors import UNITS, Logged, MastDescription, Sensor, Values, within
from windsite.core.messages import Message, message


@lru_cache(maxsize=4096)
def column_key(name: str) -> str:
    """The same for “WS80_Avg” and “ws 80 (m/s)”."""
    bare = fold(without_statistic(without_unit(name), STATISTIC_WORDS["mean"]))
    return "".join(letter for letter in bare if letter.isalnum() or letter == "%") or name


def mean_keys(sensors: Iterable[Sensor]) -> set[str]:
    return {column_key(setting.mean) for sensor in sensors for setting in sensor.settings}


def unclaimed(proposed: Iterable[Sensor], mast: MastDescription) -> list[Sensor]:
    """The proposed sensors of whose columns the mast says nothing, each with a name of its own."""
    settings = (setting for sensor in mast.sensors for setting in sensor.settings)
    taken = set(map(column_key, [*mast.ignored, *(c for s in settings for c in s.columns)]))
    names, new_sensors = {sensor.name for sensor in mast.sensors}, []
    for sensor in proposed:
        if not mean_keys([sensor]) & taken:
            name, number = sensor.name, 1
            while name in names:
                name = f"{sensor.name[:110]} ({(number := number + 1)})"
            names.add(name)
            new_sensors.append(replace(sensor, name=name))
    return new_sensors


def aligned(logged: Logged, sensors: Sequence[Sensor]) -> Logged:
    """One file's columns under the names that the sensors use, and in our units."""
    wanted = {column for sensor in sensors for one in sensor.settings for column in one.columns}
    by_key = defaultdict(list)
    for column in sorted(wanted):
        by_key[column_key(column)].append(column)
    columns: dict[str, Values] = {}
    for name, values in logged.columns.items():
        for column in [name] if name in wanted else by_key[column_key(name)] or [name]:
            own = (
                _in_our_units(logged, name, column, sensors) if name in logged.unitless else values
            )
            earlier = columns.get(column)
            columns[column] = own if earlier is None else np.where(np.isnan(earlier), own, earlier)
    return Logged(logged.time, columns)


def _in_our_units(logged: Logged, name: str, column: str, sensors: Sequence[Sensor]) -> Values:
    values = written = logged.columns[name]
    for sensor in sensors:
        for one in sensor.settings:
            if one.unit and column in (one.mean, one.std, one.max):
                factor, offset = UNITS[sensor.kind].get(one.unit, (1, 0))
                values, rows = values.copy(), within(logged.time, one.start, one.end)
                values[rows] = written[rows] * factor + offset * (column != one.std)
    return values


def left_out(columns: Iterable[str], sensors: Sequence[Sensor]) -> list[Message]:
    """A note of the columns that no sensor in use has."""
    settings = (setting for sensor in sensors if sensor.in_use for setting in sensor.settings)
    used = {column_key(column) for setting in settings for column in setting.columns}
    if not (others := [name for name in dict.fromkeys(columns) if column_key(name) not in used]):
        return []
    return [
        message(
            "These columns are left out: %(columns)s. To use one, say what it holds with --column, "
            "as in “Ch4 = speed 80 m”.",
            columns=", ".join(others),
        )
    ]
