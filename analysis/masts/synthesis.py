"""The site's wind in the hours that only its reference saw: the line, with the scatter put back."""

from dataclasses import fields

import numpy as np

from analysis.masts.regression import Hourly, Pairs, hours_of
from stations.records import Floats, Record

ALIKE = 40  # measured readings, the nearest in the reference's speed, that an hour may draw on
FEWEST_IN_CELL = 200
GOLDEN = (5**0.5 - 1) / 2  # its multiples cover 0 to 1 evenly, with no chance in it


def extended_record(site: Record, reference: Record, pairs: Pairs) -> Record:
    """The measured readings, and one for each other hour of the reference. [Windsite]

    speed = slope·x + offset + a residual. A bare line would lose an eighth of the power or more.
    Each hour takes the residual and the veer of a measured reading like it in the reference's
    speed, quarter of the compass and time of day. So calms stay calms, and the scatter has the
    site's own shape. All are then scaled to the line's mean.
    """
    hourly, site_hours = Hourly.of(reference), hours_of(site)
    row = np.searchsorted(hours_of(reference), hourly.hour)
    x, bearing = hourly.speed, reference.direction[row]
    paired = np.isin(site_hours, pairs.hour)
    known, at = site[paired], np.searchsorted(hourly.hour, site_hours[paired])
    wanted = np.flatnonzero(~np.isin(hourly.hour, site_hours))
    quarter = np.nan_to_num((bearing + 45) % 360 // 90, nan=4).astype(int)
    cell = 5 * (hourly.hour % 24 // 6) + quarter
    like = _alike(x[at], cell[at], x[wanted], cell[wanted])

    slope, offset = pairs.line()
    speed = np.maximum(known.speed[like] + slope * (x[wanted] - x[at][like]), 0)
    speed[known.speed[like] == 0] = 0
    if speed.any():
        speed *= np.maximum(slope * x[wanted] + offset, 0).sum() / speed.sum()
    veered = known.direction[like] + np.nan_to_num(bearing[wanted] - bearing[at][like])
    time = (3600 * hourly.hour[wanted]).astype("datetime64[s]")
    warmth = reference.temperature[row]
    temperature = warmth[wanted] + _mean(known.temperature - warmth[at])
    made = Record(
        time,
        speed.round(2),
        np.where(speed.round(2) > 0, veered % 360, np.nan),
        np.where(np.isnan(temperature), _of_the_month(site, time), temperature),
        np.full(len(time), _mean(site.pressure)),
        np.zeros(len(time), np.int16),
    )
    order = np.argsort(np.concatenate([site.time, time]), kind="stable")
    both = ([getattr(part, f.name) for part in (site, made)] for f in fields(Record))
    return Record(*(np.concatenate(parts)[order] for parts in both))


def _alike(known: Floats, known_cell: np.ndarray, x: Floats, cell: np.ndarray) -> np.ndarray:
    """For each x, the place of one of the known that are nearest to it within its cell."""
    chosen, draw = np.zeros(len(x), int), np.arange(len(x)) * GOLDEN % 1
    for own in np.unique(cell):
        pool = np.flatnonzero(known_cell == own)
        pool = pool if len(pool) >= FEWEST_IN_CELL else np.arange(len(known))
        pool, rows = pool[np.argsort(known[pool], kind="stable")], cell == own
        # A reference in whole knots has long runs of one speed, and all of a run are as near.
        low, high = (np.searchsorted(known[pool], x[rows], side) for side in ("left", "right"))
        width = np.minimum(np.maximum(high - low, ALIKE), len(pool))
        start = np.clip((low + high - width) // 2, 0, len(pool) - width)
        chosen[rows] = pool[start + (draw[rows] * width).astype(int)]
    return chosen


def _of_the_month(site: Record, time: np.ndarray) -> Floats:
    """The site's mean temperature in each time's calendar month, or NaN."""
    months = site.time.astype("datetime64[M]").astype(int) % 12
    means = np.array([_mean(site.temperature[months == month]) for month in range(12)])
    return means[time.astype("datetime64[M]").astype(int) % 12]


def _mean(values: Floats) -> float:
    return np.nan if np.isnan(values).all() else float(np.nanmean(values))
