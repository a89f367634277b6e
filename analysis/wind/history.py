"""A record's history: its steps in speed and direction, and its readings corrected for them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.fitting.counts import Columns, Indices
from analysis.wind import caveats, vanes
from analysis.wind.base_period import Levels, base_months
from analysis.wind.heights import is_sheltered
from analysis.wind.inputs import Decision, DirectionDecision
from analysis.wind.notes import runs_of_years
from analysis.wind.profiles import Profile
from analysis.wind.quantile_matching import matched_speeds
from analysis.wind.results import DirectionStep
from analysis.wind.series import MonthlySeries, mean_of_present
from analysis.wind.steps import Correction, correct_steps
from analysis.wind.timing import Timing
from stations.records import Floats, Mask, Record, Times
from windsite.core.messages import Message, message

FEWEST_READINGS = 20  # of a month that counts
FEWEST_MONTHS = 9  # of those that are averaged
LEAST_CALM = 0.05  # share of the readings before
LEFT_OVER = 1 / 6  # of that share afterwards, at most


def vanished_calms(timing: Timing, speed: Floats) -> list[Message]:
    """A caveat for a fall in the share of calms that lasts to the end of the record.

    From some month on, no twelve months have over a sixth of the calms of the calmest three years
    among the ten before. Speeds are in m/s. The fault is described by Dunn and others (2022); the
    test is ours. [Windsite]
    """
    counts = timing.month_readings
    calms = np.diff(np.append(0, np.cumsum(speed == 0))[np.append(0, np.cumsum(counts))])
    share = np.where(counts >= FEWEST_READINGS, calms / np.maximum(counts, 1), np.nan)
    year_ahead = _means(_windows_before(share[::-1], 12))[:0:-1]
    most_since = np.fmax.accumulate(year_ahead[::-1])[::-1]
    three_years = _means(_windows_before(share, 36))[:-1]
    before = np.fmax.reduce(_windows_before(three_years, 7 * 12)[1:], axis=1)
    has_vanished = (before >= LEAST_CALM) & (np.maximum(most_since, share) <= LEFT_OVER * before)
    if not has_vanished.any():
        return []
    start = int(has_vanished.argmax())
    return [
        message(
            "Calms fell from %(before).0f%% of the readings to %(after).0f%% from %(month)s, and "
            "have not come back. If the source now drops them or fills them in, the figures are "
            "too high. A more sensitive anemometer would be harmless.",
            month=str(timing.months[start]),
            after=100 * float(mean_of_present(share[start:])),
            before=100 * float(before[start]),
        )
    ]


def _windows_before(values: Floats, length: int) -> Floats:
    """Row i has the values before the i-th, and one more row follows the last."""
    return sliding_window_view(np.append(np.full(length, np.nan), values), length)


def _means(windows: Floats) -> Floats:
    enough = np.isfinite(windows).sum(axis=1) >= FEWEST_MONTHS
    return np.where(enough, mean_of_present(windows.T), np.nan)


@dataclass(frozen=True)
class Readings:
    """Usable readings, at least one, ready to be counted."""

    record: Record
    timing: Timing
    columns: Columns  # their speeds, which the figures take from here and not from the record
    series: MonthlySeries
    daytime_only: bool

    @classmethod
    def of(cls, record: Record, profile: Profile) -> Self:
        timing = Timing(record.time)
        if daytime_only := timing.lacks_part_of_day:
            # The odd night must not be counted and then corrected for as well.
            record = record[timing.schedule[timing.slot]]
            timing = Timing(record.time)
        series = MonthlySeries.of_readings(timing, record.speed, profile.balanced)
        return cls(record, timing, Columns.of(record.speed), series, daytime_only)

    @property
    def why_provisional(self) -> list[Message]:
        return _why_provisional(self.timing)

    @cached_property
    def levels(self) -> Levels:
        return Levels.of(self.timing, self.columns.reading_speeds)


@dataclass(frozen=True)
class Background:
    """The facts of a whole record that hold for every part of it."""

    correction: Correction
    direction_steps: list[DirectionStep]
    lost_calms: list[Message]
    series: MonthlySeries  # corrected
    readings: int
    years: str
    years_of_level: float
    daytime_only: bool
    doubt: Message | None  # why no part of the record can have more than low confidence
    matches_quantiles: bool  # and then a part cannot be corrected without the rest
    wander: float
    last_day: date

    def is_cut_by(self, profile: Profile) -> bool:
        """Return whether a period was chosen. A monthly issue knows of no reading after its end."""
        return bool(profile.start) or (profile.end or date.max) < self.last_day


@dataclass(frozen=True)
class History:
    """The steps and trends of usable readings, at least one."""

    measured: Record
    profile: Profile
    decisions: Sequence[Decision]
    of_whole: Background | None = None  # where the readings are only a part

    @cached_property
    def background(self) -> Background:
        if self.of_whole:
            return self.of_whole
        readings = self.readings
        return Background(
            self.correction,
            self.direction_steps,
            vanished_calms(self.as_measured.timing, self.measured.speed),
            readings.series,
            len(readings.record),
            runs_of_years(self.measured.time),
            self.years_of_level,
            readings.daytime_only,
            self._doubt(),
            self.matches_quantiles,
            readings.levels.wander,
            self.measured.time[-1].astype("datetime64[D]").item(),
        )

    def _doubt(self) -> Message | None:
        """Less data never gives more confidence, so a part keeps the doubts of the verdict."""
        readings = self.readings
        if readings.why_provisional:
            return caveats.of_provisional_record()
        if not self.profile.has_base_period:
            return None
        base = base_months(readings.levels, self.decisions)
        if readings.levels.has_fallen(base):
            return caveats.of_fall_elsewhere()
        rows = base.holds(readings.record.time)
        if _why_provisional(Timing(readings.record.time[rows])):
            return caveats.of_patchy_base_period()
        speed = readings.columns.reading_speeds[rows]
        if is_sheltered(float(speed.mean()), float(np.mean(speed == 0))):
            return caveats.of_shelter_elsewhere()
        return None

    @cached_property
    def correction(self) -> Correction:
        if self.of_whole:
            return self.of_whole.correction
        return correct_steps(self.as_measured.series, self.profile.steps, self.decisions)

    @cached_property
    def direction_steps(self) -> list[DirectionStep]:
        if self.of_whole:
            return self.of_whole.direction_steps
        decisions = [choice for choice in self.decisions if isinstance(choice, DirectionDecision)]
        steps = vanes.direction_steps(self.measured, decisions)
        for step in steps:
            step.applied = self.profile.steps != "none" and step.decision in ("earlier", "later")
            step.unresolved = not step.applied and step.decision != "dismissed"
        return steps

    @property
    def matches_quantiles(self) -> bool:
        """A profile that corrects every step it detects multiplies instead, as its study did."""
        return self.profile.steps == "accepted" and bool(self.correction.applied)

    @property
    def corrected(self) -> Record:
        record = self._matched_and_turned
        if self.matches_quantiles:
            return record
        factors = self.correction.factors[self._segment(record.time)]
        return replace(record, speed=record.speed * factors)

    @cached_property
    def readings(self) -> Readings:
        """All of them, corrected."""
        if self._matched_and_turned is self.measured:
            return self._multiplied(self.as_measured)
        return self.readings_of(slice(None))

    def readings_of(self, rows: Mask | slice) -> Readings:
        """Some of them, corrected as they are in the whole."""
        return self._multiplied(Readings.of(self._matched_and_turned[rows], self.profile))

    @property
    def years_of_level(self) -> float:
        """Return the years of readings that set the level, without gaps or matched ones."""
        timing = self.readings.timing
        if self.matches_quantiles:
            segment = self._segment(timing.time)
            timing = Timing(timing.time[segment == segment[-1]])
        return timing.years_seen

    @cached_property
    def as_measured(self) -> Readings:
        return Readings.of(self.measured, self.profile)

    @cached_property
    def _matched_and_turned(self) -> Record:
        record = vanes.turned(self.measured, self.direction_steps)
        if not self.matches_quantiles:
            return record
        speed = matched_speeds(Timing(record.time), record.speed, self._segment(record.time))
        return replace(record, speed=speed, direction=np.where(speed > 0, record.direction, np.nan))

    def _multiplied(self, readings: Readings) -> Readings:
        if self.matches_quantiles or not self.correction.applied:
            return readings
        factors, series = self.correction.factors, readings.series
        return replace(
            readings,
            columns=readings.columns.scaled(factors, self._segment(readings.record.time)),
            series=series.scaled(factors[self._segment(series.months)]),
        )

    def _segment(self, times: Times) -> Indices:
        """The stretch between corrected steps that each time lies in."""
        months = (self.of_whole or self.as_measured).series.months
        place = np.searchsorted(months[1:], times, side="right")
        return self.correction.segment[place]


def _why_provisional(timing: Timing) -> list[Message]:
    return caveats.why_provisional(timing.days, int(timing.months_seen.sum()), timing.coverage)
