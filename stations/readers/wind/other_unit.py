"""Noticing speeds that look like another unit than the record that they are to join.

The units differ from m/s by factors of 1.9 and more. Where a file repeats known readings, the
factor shows at once. Otherwise its mean is set against the usual one, with a margin that narrows
as the file grows, since a day's wind strays further than a month's.
"""

import math

import numpy as np

from stations.readers.units import SPEED_UNITS
from stations.records import Floats
from windsite.core.messages import Message, message

# By days of readings. Real Iranian records stray further in under one such period in a hundred.
MARGINS = {1: 2.9, 3: 2.3, 7: 1.85, 12: 1.7, 20: 1.6}
NARROWEST = min(MARGINS.values())
FEWEST_IN_FILE, FEWEST_PAIRS, PAIRED_MARGIN = 4, 4, 1.1
# Wrong readings lie above this, and even a gale in km/h taken for m/s lies below.
CEILING = 100.0
ROUNDING, MOST = 0.051, 0.75  # of a figure with one decimal; of the speeds
Ratio = tuple[float, float]  # to the usual speeds, and the margin within which that is no news


def margin_for(days: float) -> float:
    return float(np.interp(days, list(MARGINS), list(MARGINS.values())))


def paired(new: Floats, old: Floats) -> Ratio | None:
    """Return the ratio of speeds of the same instants, if the ratio is steady and is not 1."""
    if len(new) < FEWEST_PAIRS:
        return None
    low, middle, high = np.percentile(new / old, [25, 50, 75])
    # Agreeing with a few stored rows says nothing of the file's other rows.
    is_scaled = high / low < PAIRED_MARGIN and beyond(middle, PAIRED_MARGIN)
    return (float(middle), PAIRED_MARGIN) if is_scaled else None


def is_converted(speeds: Floats, unit: str) -> bool:
    """Return whether speeds that were written in `unit` come out as whole m/s or knots, as
    observed.

    3.6, 7.2 and 18 can only be km/h, however windy the day.
    """
    for observed in {"m/s", "kt"} - {unit} if unit in SPEED_UNITS else ():
        steps = np.rint(speeds / SPEED_UNITS[observed])
        fits = np.abs(speeds - steps * SPEED_UNITS[observed]) < ROUNDING * SPEED_UNITS[unit]
        distinct = np.unique(steps[fits]).astype(int)
        # Km/h taken for m/s are whole knots too, but only every seventh.
        if fits.mean() >= MOST and len(distinct) and np.gcd.reduce(distinct) < 7:
            return True
    return False


def beyond(ratio: float, margin: float) -> bool:
    return not 1 / margin < ratio < margin


def likely_unit(unit: str, ratio: float) -> str:
    fitting = SPEED_UNITS.get(unit, 1.0) / ratio
    others = (name for name in SPEED_UNITS if name != unit)
    return min(others, key=lambda name: abs(math.log(SPEED_UNITS[name] / fitting)))


def warning(station: str, ratio: float, unit: str) -> Message:
    return message(
        "Speeds at %(station)s are %(ratio).2f times the usual. "
        "They were read as %(unit)s, but look like %(likely)s. Check the unit.",
        station=station,
        ratio=ratio,
        unit=unit,
        likely=likely_unit(unit, ratio),
    )
