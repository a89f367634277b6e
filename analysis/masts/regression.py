"""A site against its reference: their concurrent hours, and the lines through them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from analysis.masts.results import Line
from stations.records import Floats, Record

FULL = 0.9  # of an hour's readings, and of a day's hours
FULL_SYNOPTIC = 0.75  # six of a day's eight
SHIFTS = range(-12, 13)  # hours
MONTH_HOURS = 730
FEWEST_PAIRS = 24
Hours = np.ndarray  # counted from 1970


@dataclass(frozen=True)
class Hourly:
    """The mean speed of each hour that has nine tenths of its readings."""

    hour: Hours
    speed: Floats

    @classmethod
    def of(cls, record: Record) -> Self:
        """Make hourly means from usable readings, at least one."""
        hour, place, counts = np.unique(hours_of(record), return_inverse=True, return_counts=True)
        full = counts >= FULL * np.median(counts)
        return cls(hour[full], (np.bincount(place, record.speed) / counts)[full])


@dataclass(frozen=True)
class Pairs:
    hour: Hours
    reference: Floats
    site: Floats

    @classmethod
    def of(cls, reference: Hourly, site: Hourly, shift: int = 0) -> Self:
        """`shift` moves the reference's stamps so many hours later."""
        place = np.searchsorted(reference.hour, site.hour - shift).clip(max=len(reference.hour) - 1)
        is_paired = reference.hour[place] == site.hour - shift
        return cls(site.hour[is_paired], reference.speed[place[is_paired]], site.speed[is_paired])

    def __len__(self) -> int:
        return len(self.hour)

    def __getitem__(self, rows: np.ndarray) -> Self:
        return type(self)(self.hour[rows], self.reference[rows], self.site[rows])

    @property
    def r_squared(self) -> float | None:
        """The squared correlation, or 0 for a negative one, which explains nothing."""
        if len(self) < FEWEST_PAIRS or not (np.ptp(self.reference) and np.ptp(self.site)):
            return None
        return max(float(np.corrcoef(self.reference, self.site)[0, 1]), 0) ** 2

    def daily(self) -> Self:
        """The means of the days that have most of the usual pairs. `hour` then counts days."""
        day, place, counts = np.unique(self.hour // 24, return_inverse=True, return_counts=True)
        usual = np.percentile(counts, 75) if len(counts) else 0
        means = (np.bincount(place, side) / counts for side in (self.reference, self.site))
        return type(self)(day, *means)[counts >= (FULL if usual > 8 else FULL_SYNOPTIC) * usual]

    def line(self, method: str = "least_squares") -> tuple[float, float]:
        """Return the fitted line's slope and offset.

        Each line passes through the two means. [Masts]

        With variances vx, vy and covariance c, the slope is c/vx by least squares, √(vy/vx) by
        variance ratio, and (d + √(d² + 4c²))/2c by orthogonal regression, where d = vy − vx.
        """
        (vx, c), (_c, vy) = np.cov(self.reference, self.site)
        with np.errstate(all="ignore"):
            slope = {
                "least_squares": c / vx,
                "variance_ratio": np.sqrt(vy / vx),
                "orthogonal": (vy - vx + np.hypot(vy - vx, 2 * c)) / (2 * c),
            }[method]
        return float(slope), float(self.site.mean() - slope * self.reference.mean())


def hours_of(record: Record) -> Hours:
    """The hour that each reading lies in. A report at 02:50 and no other is that of 03:00."""
    seconds = record.time.astype(np.int64)
    is_sparse = len(seconds) > 1 and np.median(np.diff(seconds)) >= 3600
    return (seconds + 900 * is_sparse) // 3600


def lines(pairs: Pairs, reference: Floats) -> list[Line]:
    """The three lines, each applied to the whole reference with negative speeds set to 0."""
    fitted = []
    for method in ("least_squares", "variance_ratio", "orthogonal"):
        slope, offset = pairs.line(method)
        if np.isfinite(slope):
            speeds = np.maximum(slope * reference + offset, 0)
            power = 1.225 * float(np.mean(speeds**3)) / 2
            fitted.append(Line(method, slope, offset, float(speeds.mean()), power))
    return fitted


def best_shift(reference: Hourly, site: Hourly) -> tuple[int, float] | None:
    """The hours later at which the reference's stamps fit best, and the R² there."""
    fits = {shift: Pairs.of(reference, site, shift).r_squared for shift in sorted(SHIFTS, key=abs)}
    return max(((s, r2) for s, r2 in fits.items() if r2), key=lambda each: each[1], default=None)


def hold_out_error(pairs: Pairs) -> float | None:
    """The relative rms error in the mean of one half of the overlap, from the other. [Masts]

    The half that is fitted starts at each month in turn. A regression's own error is far smaller,
    since it takes every hour for news.
    """
    age, errors = pairs.hour - pairs.hour[0], []
    for start in range(0, int(age[-1]) // 2 + MONTH_HOURS // 2, MONTH_HOURS):
        fitted = (age >= start) & (age <= start + age[-1] / 2)
        if min(fitted.sum(), (~fitted).sum()) >= len(pairs) / 10 and pairs.site[~fitted].any():
            slope, offset = pairs[fitted].line()
            predicted = np.maximum(slope * pairs.reference[~fitted] + offset, 0)
            errors.append(predicted.mean() / pairs.site[~fitted].mean() - 1)
    errors = [error for error in errors if np.isfinite(error)]
    return float(np.sqrt(np.mean(np.square(errors)))) if errors else None
