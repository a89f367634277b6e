"""A record thinned to what a chart can show."""

from dataclasses import dataclass

import numpy as np

from stations.flags import SPOILS_SPEED
from stations.records import Floats, Record

DAY = 86400
COLUMNS = 400  # about as many as the eye can tell apart
Points = list[tuple[float, float]]


@dataclass(frozen=True)
class DownsampledRecord:
    """Times are days since 1970."""

    days: list[float]
    means: list[float]  # NaN in a gap
    highest: list[float] | None  # None when each point is a single reading
    top: float  # of the chart, in m/s
    flagged: dict[str, Points]  # by check; a speed off the chart is drawn at its edge


def thinned(record: Record) -> DownsampledRecord:
    day = record.time.astype(np.int64) / DAY
    usable = record.usable
    top = 1.25 * max(float(np.max(record.speed[usable], initial=0)), 4)
    flagged = {}
    for flag in SPOILS_SPEED:
        rows = (record.flags & int(flag) != 0) & ~np.isnan(record.speed)
        if rows.any():
            points = np.column_stack([day[rows], np.clip(record.speed[rows], 0, top)])
            # Of marks that would cover each other, one is enough.
            cells = (points / (max(np.ptp(day), 1) / COLUMNS, top / 40)).round()
            apart = np.unique(cells, axis=0, return_index=True)[1]
            flagged[str(flag.name).lower()] = [(x, y) for x, y in points[apart].round(3).tolist()]
    day, speed = day[usable], record.speed[usable]
    if len(day) > 2 * COLUMNS:
        days, means, highest = _columns(day, speed)
        return DownsampledRecord(
            days.tolist(), means.round(2).tolist(), highest.tolist(), top, flagged
        )
    gaps = np.flatnonzero(np.diff(day) > 1) + 1
    days, means = np.insert(day, gaps, day[gaps]), np.insert(speed, gaps, np.nan)
    return DownsampledRecord(days.tolist(), means.tolist(), None, top, flagged)


def _columns(day: Floats, speed: Floats) -> tuple[Floats, Floats, Floats]:
    # Whole days, so that the daily cycle does not beat against the columns.
    width = np.ceil(np.ptp(day) / COLUMNS) if np.ptp(day) > 60 else np.ptp(day) / COLUMNS * 2
    column = (day // width - day[0] // width).astype(np.int64)
    highest = np.full(column[-1] + 1, np.nan)
    np.fmax.at(highest, column, speed)
    with np.errstate(invalid="ignore"):
        means = np.bincount(column, speed) / np.bincount(column)
    return (day[0] // width + np.arange(len(means)) + 0.5) * width, means, highest
