"""A mast's new file against the record that it is to join."""

from collections.abc import Iterable, Sequence

import numpy as np

from stations.readers.masts.channels import UNIT_ASSUMED
from stations.readers.types import WindFile
from stations.readers.units import speed_unit_in
from stations.readers.wind import other_unit
from stations.readers.wind.other_unit import CEILING, FEWEST_IN_FILE, Ratio
from stations.records import Floats, Times
from stations.sensors import SPEED, Logged, Sensor
from windsite.core.messages import Message, Refusal

SHORTEST_RECORD = 7  # days, for its mean to be the usual one
Speeds = tuple[Times, Floats]


def speeds_of(logged: Logged, sensors: Sequence[Sensor]) -> Speeds:
    """Return the speed of the highest cup that shows any, in each row with wind."""
    speed = np.full(len(logged), np.nan)
    cups = (one for one in sensors if one.kind == SPEED and one.in_use)
    for cup in sorted(cups, key=lambda one: one.height or 0):
        for name in {setting.mean for setting in cup.settings} & logged.columns.keys():
            own = logged.columns[name]
            speed = np.where((own > 1) & (own < CEILING), own, speed)
    return logged.time[speed > 0], speed[speed > 0]


def settle_assumed_unit(file: WindFile, sensors: Sequence[Sensor], others: Iterable[str]) -> None:
    """A file with no unit has that of its cups. Beside files in `others`, it must be told one."""
    if UNIT_ASSUMED not in file.notes:
        return
    described = (setting.unit for one in sensors if one.kind == SPEED for setting in one.settings)
    if unit := next(filter(None, described), None):
        file.unit = speed_unit_in(unit) or unit
        file.notes.remove(UNIT_ASSUMED)
    elif unit := next((unit for unit in others if unit != "m/s"), None):
        raise Refusal(
            "The file states no unit, and another file of the mast is in %(unit)s. Give the unit "
            "with --unit, or in the columns' names.",
            unit=unit,
        )


def doubts_of_unit(file: WindFile, new: Speeds, record: Speeds, station: str) -> list[Message]:
    """Warn of speeds that look like another unit, or refuse them if m/s was only assumed."""
    ratio = _ratio(new, record)
    if not ratio or not other_unit.beyond(*ratio):
        return []
    # Every other unit gives larger numbers.
    if UNIT_ASSUMED in file.notes and ratio[0] > 1.5:
        raise Refusal(
            "The file states no unit, and its speeds are %(ratio).2f times the mast's usual ones, "
            "as if in %(likely)s. Give the unit with --unit, or in the columns' names.",
            ratio=ratio[0],
            likely=other_unit.likely_unit(file.unit, ratio[0]),
        )
    return [other_unit.warning(station, ratio[0], file.unit)]


def _ratio(new: Speeds, record: Speeds) -> Ratio | None:
    _, own, theirs = np.intersect1d(new[0], record[0], return_indices=True)
    if steady := other_unit.paired(new[1][own], record[1][theirs]):
        return steady
    time, speed = (np.delete(values, own) for values in new)
    days, known = (len(np.unique(at.astype("datetime64[D]"))) for at in (time, record[0]))
    if known < SHORTEST_RECORD or len(speed) < FEWEST_IN_FILE:
        return None
    return float(speed.mean() / record[1].mean()), other_unit.margin_for(min(days, known))
