"""From an ensemble of days to the figures of a period, through the pipeline of observed data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from analysis.downscaling.daily import Daily, Years, means_by
from analysis.downscaling.methods import Ensemble
from analysis.downscaling.results import AtHeight, Climate, Directions, Figure
from analysis.downscaling.validation import distribution
from analysis.downscaling.within_day import DayShapes
from analysis.wind import verdicts
from analysis.wind.inputs import Site
from analysis.wind.pipeline import assess
from analysis.wind.profiles import Profile
from analysis.wind.results import Assessment, Period
from stations.records import Floats, Record

SPREAD = (5, 95)  # percentiles of the members
DURATION_STEP = 2  # of the pipeline's half metres a second
FIGURES = ("k", "c", "mean_speed", "power_density", "operating_hours")


@dataclass(frozen=True)
class Assessor:
    """A station as the pipeline needs it. Without `shapes` there are no energy figures."""

    site: Site
    profile: Profile
    shapes: DayShapes | None

    def simulated(
        self, days: Daily, ensemble: Ensemble, members: int, random: np.random.Generator
    ) -> Climate:
        """Each member is assessed alone: their day-by-day mean would lose the variance again."""
        records = []
        if self.shapes:
            dates, rows = days.real_days()
            for member in np.arange(members) % len(ensemble.speed):
                direction = None if ensemble.direction is None else ensemble.direction[member, rows]
                speed = ensemble.speed[member, rows]
                records.append(self._assess(self.shapes.restore(dates, speed, random, direction)))
        return self._climate(days, ensemble.speed, records)

    def observed(self, days: Daily, record: Record | None) -> Climate:
        assessed = [self._assess(record, days.years)] if record and self.shapes else []
        return self._climate(days, days["speed"][None], assessed)

    def _assess(self, record: Record, years: Years | None = None) -> Assessment:
        # A step in a simulated record is the scenario itself, and must not be corrected away.
        start, end = years.dates if years else (None, None)
        profile = replace(self.profile, steps="none", start=start, end=end)
        return assess(record, self.site, profile, brief=True)

    def _climate(self, days: Daily, speed: Floats, assessed: list[Assessment]) -> Climate:
        by_month = np.array(
            [means_by(days.month_serial, one, 12 * days.years.length) for one in speed]
        )
        means, yearly_std = _means(days, by_month.reshape(len(speed), -1, 12))
        climate = Climate(days.years, _figure(means), yearly_std, distribution(speed))
        wholes = [one.whole for one in assessed if one.whole and one.whole.assessed]
        if not wholes or len(wholes) < len(assessed):
            return climate
        climate.calm_share = float(np.mean([whole.calm_share or 0 for whole in wholes]))
        climate.heights = [
            self._at_height(row, wholes, assessed) for row in range(len(wholes[0].heights))
        ]
        wanted = self.profile.assessment_height
        climate.assessed = next(row for row in climate.heights if row.height == wanted)
        if roses := [one.description.rose for one in assessed if one.description.rose]:
            directions, shares = roses[0].directions, np.array([rose.shares for rose in roses])
            prevailing = directions[shares.sum(axis=0).argmax()]
            climate.rose = Directions(directions, list(map(_figure, shares.T)), prevailing)
        return climate

    def _at_height(self, row: int, wholes: list[Period], assessed: list[Assessment]) -> AtHeight:
        rows = [whole.heights[row] for whole in wholes]
        figures = {name: _figure([getattr(one, name) for one in rows]) for name in FIGURES}
        curves = [one.durations[row] for one in assessed]
        hours = np.array([curve.hours for curve in curves])[:, ::DURATION_STEP]
        power = figures["power_density"]
        return AtHeight(
            height=rows[0].height,
            **figures,
            resource_class=verdicts.resource_class(power.value, self.profile),
            class_low=verdicts.resource_class(power.low, self.profile),
            class_high=verdicts.resource_class(power.high, self.profile),
            duration_speeds=curves[0].speeds[::DURATION_STEP],
            duration_hours=list(map(_figure, hours.T)),
        )


def add_changes(climate: Climate, baseline: Climate) -> None:
    """Add each change against the same model's baseline, so that the model's bias cancels."""
    _add_change(climate.mean_speed, baseline.mean_speed)
    for row, before in zip(climate.heights, baseline.heights, strict=False):
        for name in FIGURES:
            _add_change(getattr(row, name), getattr(before, name))
        for hours, earlier in zip(row.duration_hours, before.duration_hours, strict=True):
            if earlier.value >= 1:  # a ratio of minutes a year says nothing
                _add_change(hours, earlier)
    if climate.rose and baseline.rose:
        for share, earlier in zip(climate.rose.shares, baseline.rose.shares, strict=True):
            _add_change(share, earlier)
    if climate.mean_speed.change is not None:
        # Student's t on the annual means of the two periods, with their variances pooled.
        lengths = np.array([climate.years.length, baseline.years.length])
        freedom = lengths.sum() - 2
        variance = (lengths - 1) @ np.square([climate.yearly_std, baseline.yearly_std]) / freedom
        margin = special.stdtrit(freedom, 0.975) * np.sqrt(variance * (1 / lengths).sum())
        climate.chance_change = float(margin / baseline.mean_speed.value)
        climate.beyond_chance = abs(climate.mean_speed.change) > climate.chance_change


def _add_change(figure: Figure, before: Figure) -> None:
    if before.value > 0:
        figure.change, figure.change_low, figure.change_high = (
            value / before.value - 1 for value in (figure.value, figure.low, figure.high)
        )


def _figure(members: Sequence[float] | Floats) -> Figure:
    low, high = np.percentile(members, SPREAD).tolist()
    return Figure(low if low == high else float(np.mean(members)), low, high)


def _means(days: Daily, by_month: Floats) -> tuple[Floats, float]:
    """Each member's mean, and the deviation between years, from [member, year, month].

    A missing month takes its calendar month's mean, so that no season is overweighted.
    """
    monthly = np.ma.masked_invalid(by_month)
    normals = monthly.mean(axis=1, keepdims=True)
    filled = np.ma.where(np.isnan(by_month), normals, monthly)
    annual = np.asarray(np.ma.average(filled, axis=2, weights=np.bincount(days.month)))
    seen = annual[:, ~np.isnan(by_month[0]).all(axis=1)]
    deviation = float(np.sqrt(seen.var(axis=1, ddof=1).mean())) if seen.shape[1] > 1 else 0.0
    return seen.mean(axis=1), deviation
