"""The cups of one height as one series, out of the tower's shadow; and the vanes as one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.masts.calibration import SensorSeries
from analysis.masts.results import Shadow
from stations.records import Floats, Mask

SAME_LEVEL = 0.025  # of the height: 2 m at 80 m
BIN, BINS, SHADED_WITHIN = 5, 72, 30  # degrees
BRISK, FEWEST_IN_BIN = 4, 5  # m/s at both cups, and rows
DIP = 0.03  # below the usual ratio, at which a bin is shaded


@dataclass(frozen=True)
class Combined:
    height: float
    cups: list[SensorSeries]
    unshaded: list[Floats]  # each cup's speeds, NaN in its shadow
    # For shear: of the cups outside their booms' lees, shaded or not, so that every level is read
    # on the same side of the tower.
    clear: Floats
    speed: Floats  # of the unshaded cups, or else of a shaded one with its usual loss put back
    shadow: Shadow | None


def direction_of(vanes: Sequence[SensorSeries], rows: int) -> Floats:
    """Degrees, from the highest vane that works. A stand-in is turned to agree with it."""
    degrees = np.full(rows, np.nan)
    for vane in sorted(vanes, key=lambda one: -(one.sensor.height or 0)):
        apart = (degrees - vane.mean + 180) % 360 - 180
        turn = 0 if np.isnan(apart).all() else np.nanmedian(apart)
        degrees = np.where(np.isnan(degrees), (vane.mean + turn) % 360, degrees)
    return degrees


def levels(cups: Sequence[SensorSeries], direction: Floats) -> list[Combined]:
    """Lowest first. Each cup has a height."""
    groups: list[list[SensorSeries]] = []
    for cup in sorted(cups, key=_height):
        if groups and _height(cup) <= _height(groups[-1][0]) * (1 + SAME_LEVEL):
            groups[-1].append(cup)
        else:
            groups.append([cup])
    return [_combined(group, direction) for group in groups]


def ratios_by_direction(first: Floats, second: Floats, direction: Floats) -> Floats:
    """The median of first / second in bins of 5°, where both are over 4 m/s. [Masts]"""
    rows = (first > BRISK) & (second > BRISK) & ~np.isnan(direction)
    ratios, bins = first[rows] / second[rows], _bin(direction[rows])
    by_bin = np.split(ratios[np.argsort(bins)], np.bincount(bins, minlength=BINS).cumsum()[:-1])
    return np.array([np.median(own) if len(own) >= FEWEST_IN_BIN else np.nan for own in by_bin])


def in_lee(cup: SensorSeries, direction: Floats) -> Mask:
    """The rows whose wind comes from within 30° of the far side of its boom. [Masts]"""
    return _near(direction, _lee(cup))


def _combined(cups: list[SensorSeries], direction: Floats) -> Combined:
    """A cup is dropped within 30° of where its pair shows its shadow, or else of its boom's lee."""
    height = round(float(np.mean([_height(cup) for cup in cups])), 2)
    centres = [_lee(cup) for cup in cups]
    shadow, lifts = None, [np.ones(BINS)] * len(cups)
    if len(cups) > 1:
        ratios = ratios_by_direction(cups[0].mean, cups[1].mean, direction)
        if not np.isnan(ratios).all():
            against = ratios / np.nanmedian(ratios)
            for place, own in enumerate((against, 1 / against)):
                centres[place] = _shaded(own, centres[place])
                lifts[place] = 1 / np.nan_to_num(own, nan=1)
        listed = [None if np.isnan(ratio) else round(ratio, 4) for ratio in ratios.tolist()]
        names = cups[0].sensor.name, cups[1].sensor.name
        shadow = Shadow(height, names, listed, (centres[0], centres[1]))
    shades = zip(cups, centres, strict=True)
    unshaded = [np.where(_near(direction, centre), np.nan, cup.mean) for cup, centre in shades]
    sides = zip(cups, unshaded, centres, strict=True)
    clear = _mean(
        [np.where(_near(direction, _lee(c) if at is None else at), np.nan, v) for c, v, at in sides]
    )
    bins = _bin(np.nan_to_num(direction))
    lifted = _mean([cup.mean * lift[bins] for cup, lift in zip(cups, lifts, strict=True)])
    speed = _mean(unshaded)
    speed = np.where(np.isnan(speed), lifted, speed)
    return Combined(height, cups, unshaded, clear, speed, shadow)


def _shaded(against: Floats, lee: float | None) -> float | None:
    """None for a cup that loses nothing anywhere, as one above the tower's top does."""
    if lee is not None and np.isnan(against[_bin(np.array(lee))]):
        return lee  # too little wind has come from there to tell
    deepest = float(BIN * np.nanargmin(against))
    if lee is not None and np.nanmin(against[_near(np.arange(0.0, 360, BIN), lee)]) < 1 - DIP:
        return lee
    return deepest if np.nanmin(against) < 1 - 2 * DIP else None


def _near(direction: Floats, centre: float | None) -> Mask:
    if centre is None:
        return np.zeros(len(direction), bool)
    return np.abs((direction - centre + 180) % 360 - 180) <= SHADED_WITHIN


def _lee(cup: SensorSeries) -> float | None:
    return None if cup.sensor.bearing is None else (cup.sensor.bearing + 180) % 360


def _bin(direction: Floats) -> np.ndarray:
    return np.floor(direction / BIN + 0.5).astype(int) % BINS


def _height(cup: SensorSeries) -> float:
    return cup.sensor.height or 0


def _mean(columns: list[Floats]) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.nansum(columns, axis=0) / np.isfinite(columns).sum(axis=0)
