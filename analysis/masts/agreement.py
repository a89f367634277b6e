"""Checking what each sensor is said to be against its neighbours. A name or a unit may be wrong."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from analysis.masts.calibration import SensorSeries
from analysis.masts.levels import SAME_LEVEL, in_lee
from stations.records import Floats
from stations.sensors import DIRECTION, PRESSURE, SPEED, TEMPERATURE

FEWEST_ROWS, MOST_ROWS, NEIGHBOURS = 12, 5000, 6
WINDY = 2.0  # m/s at both cups, for their ratio to count
ALIKE = 1.1  # the most by which two cups of one height may differ
EXPONENTS, USUAL_EXPONENT = (-0.15, 0.7), 1 / 7  # of the power law
STEADY_RATIO = 0.15  # between the quartiles of its logarithm
VEER = 45  # degrees between two vanes, in the median
WARMER = 8  # °C between two thermometers
HIGHER = 0.03  # of the pressure, between two barometers
WANDER = 1.0  # degrees by which a wind's turn from row to row changes, and the sun's does not


@dataclass(frozen=True, eq=False)
class _Sample:
    name: str
    height: float
    values: Floats
    series: SensorSeries


Agree = Callable[[_Sample, _Sample], bool | None]  # None where they have too few rows in common
Prefer = Callable[[list[_Sample], list[_Sample]], _Sample | None]


def disagreeing(every: Sequence[SensorSeries]) -> set[str]:
    """The names of the sensors that the others of their kind contradict."""
    odd: set[str] = set()
    direction = None
    for kind in (DIRECTION, SPEED, TEMPERATURE, PRESSURE):
        own = [_sample(one, direction) for one in every if one.sensor.kind == kind]
        if kind == SPEED:
            own = [cup for cup in own if cup.height]
        odd |= _outvoted(own, *_RULES[kind])
        if kind == DIRECTION and (vanes := [one for one in own if one.name not in odd]):
            direction = max(vanes, key=lambda one: np.isfinite(one.values).sum()).values
    return odd


def _sample(one: SensorSeries, direction: Floats | None) -> _Sample:
    """Without a stuck sensor's rows, or a cup's in its boom's lee."""
    values = one.mean
    if one.sensor.kind in (SPEED, DIRECTION):
        values = np.where(np.diff(values, prepend=np.nan) == 0, np.nan, values)
    values = values[:: 1 + len(values) // MOST_ROWS]
    if one.sensor.kind == SPEED and direction is not None:
        values = np.where(in_lee(one, direction), np.nan, values)
    return _Sample(one.sensor.name, one.sensor.height or 0, values, one)


def _outvoted(samples: list[_Sample], agree: Agree, prefer: Prefer) -> set[str]:
    """Drops the most contradicted until the rest agree. Of equals, one may be preferred."""
    judged, left = cache(agree), list(samples)
    while True:
        against = {}
        for one in left:
            others = sorted(
                left, key=lambda other: (other is not one, abs(other.height - one.height))
            )
            votes = [judged(one, other) for other in others[1 : NEIGHBOURS + 1]]
            if False in votes:
                against[one] = votes.count(False) - votes.count(True)
        if not against:
            return {one.name for one in samples if one not in left}
        worst = [one for one, score in against.items() if score == max(against.values())]
        spared = (
            prefer(worst, [one for one in left if one not in worst]) if len(worst) > 1 else None
        )
        left = [one for one in left if one not in worst or one is spared]


def _together(first: _Sample, second: _Sample) -> tuple[Floats, Floats]:
    both = np.isfinite(first.values) & np.isfinite(second.values)
    return first.values[both], second.values[both]


def _cups_agree(first: _Sample, second: _Sample) -> bool | None:
    """Their ratio fits some shear, and they rise and fall together as closely as they stand."""
    low, high = sorted((first, second), key=lambda cup: cup.height)
    below, above = _together(low, high)
    windy = (np.maximum(below, above) >= WINDY) & (np.minimum(below, above) > 0)
    if windy.sum() < FEWEST_ROWS:
        return None
    quartiles = np.percentile(np.log(above[windy] / below[windy]), [25, 50, 75])
    apart = np.log(high.height / low.height)
    least, most = np.multiply(EXPONENTS, apart * (apart > SAME_LEVEL)) + np.log([1 / ALIKE, ALIKE])
    ranks = np.argsort(np.argsort([below, above])).astype(float)
    in_step = np.corrcoef(ranks)[0, 1] >= 0.8 - 0.35 * apart
    is_steady = quartiles[2] - quartiles[0] < STEADY_RATIO
    return bool(least <= quartiles[1] <= most and (in_step or is_steady))


def _on_the_profile(cups: list[_Sample], others: list[_Sample]) -> _Sample | None:
    """The cup that is at most half as far as any other from what the rest lead one to expect."""

    def miss(cup: _Sample) -> float:
        points = []
        for other in sorted(others, key=lambda other: abs(other.height - cup.height))[:NEIGHBOURS]:
            own, theirs = _together(cup, other)
            if own.sum() > 0 and theirs.sum() > 0:
                points.append(np.log([other.height / cup.height, theirs.sum() / own.sum()]))
        if not points:
            return np.inf
        heights, speeds = np.transpose(points)
        slope = np.polyfit(heights, speeds, 1)[0] if np.ptp(heights) > 0.2 else USUAL_EXPONENT
        return float(abs(np.mean(speeds - slope * heights)))

    best, second, *_ = sorted(cups, key=miss)
    return best if 2 * miss(best) < miss(second) else None


def _vanes_agree(first: _Sample, second: _Sample) -> bool | None:
    apart = np.abs((np.subtract(*_together(first, second)) + 180) % 360 - 180)
    return bool(np.median(apart) <= VEER) if len(apart) >= FEWEST_ROWS else None


def _the_one_that_wanders(vanes: list[_Sample], _others: list[_Sample]) -> _Sample | None:
    def wanders(vane: _Sample) -> bool:
        bearings = vane.series.mean[np.isfinite(vane.series.mean)]
        return bool(np.median(np.abs((np.diff(bearings, 2) + 180) % 360 - 180)) >= WANDER)

    wandering = list(filter(wanders, vanes))
    return wandering[0] if len(wandering) == 1 else None


def _thermometers_agree(first: _Sample, second: _Sample) -> bool | None:
    apart = np.abs(np.subtract(*_together(first, second)))
    return bool(np.median(apart) <= WARMER) if len(apart) >= FEWEST_ROWS else None


def _barometers_agree(first: _Sample, second: _Sample) -> bool | None:
    apart = np.abs(np.log(np.divide(*_together(first, second))))
    return bool(np.median(apart) <= HIGHER) if len(apart) >= FEWEST_ROWS else None


def _the_lowest(barometers: list[_Sample], _others: list[_Sample]) -> _Sample:
    """A higher one has been reduced to sea level. The density checks it against the elevation."""
    return min(barometers, key=lambda one: float(np.nanmedian(one.values)))


_RULES: dict[str, tuple[Agree, Prefer]] = {
    SPEED: (_cups_agree, _on_the_profile),
    DIRECTION: (_vanes_agree, _the_one_that_wanders),
    TEMPERATURE: (_thermometers_agree, lambda _tied, _others: None),
    PRESSURE: (_barometers_agree, _the_lowest),
}
