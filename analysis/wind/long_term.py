"""A record set against a longer one: whether that can correct it, and what it says of its steps."""

from dataclasses import dataclass, replace
from math import log, sqrt

import numpy as np

from analysis.masts import regression
from analysis.masts.regression import Hourly, Pairs
from analysis.masts.results import LongTerm
from analysis.masts.synthesis import extended_record
from analysis.wind.history import Readings
from analysis.wind.inputs import Reference
from analysis.wind.profiles import RECOMMENDED
from analysis.wind.results import Step
from analysis.wind.series import MonthlySeries
from analysis.wind.steps import correct_steps, step_ratios
from analysis.wind.timing import Timing
from analysis.wind.uncertainty import variation_between_years
from stations.records import Floats, Record
from windsite.core.messages import Message, message

GOOD, USABLE, ITSELF = 0.7, 0.5, 0.9999  # daily R²
FEWEST_DAYS = 85  # of overlap: three months, less a few days' gaps
LONGER_BY = 1.2
FLOOR, FLOOR_UNDER_A_YEAR = 0.02, 0.04  # of the corrected mean's σ
FAR_KM = 100
WRONG_CLOCK_HOURS, WRONG_CLOCK_GAIN = 3, 0.03  # of the best shift, and of the R² that it adds
LARGE_STEP = 0.05  # of a reference; ordinary weather shows smaller ones
FEWEST_YEARS_SINCE_STEP = 5
SHARED_PART = 0.5  # of a step, in logarithms
FEWEST_MONTHS = 12  # of the reference, on each side of a step
MOST_DAYS_DRAWN = 800


@dataclass(frozen=True)
class Compared:
    figures: LongTerm
    doubts: list[Message]
    record: Record | None = None  # the long one, where it is applied
    annual_means: Floats | None = None  # of the reference
    years: float = 0


def compare(site: Readings, reference: Reference, steps: list[Step]) -> Compared:
    """Least squares on hourly means, where the reference deserves it. Fills in the steps too."""
    figures, doubts = LongTerm(reference.name, distance=reference.distance), []
    figures.height, figures.position = reference.height, reference.position
    record = reference.record[reference.record.usable]
    if (reference.distance or 0) > FAR_KM:
        doubts.append(
            message(
                "The reference lies %(distance)d km from the site, and may have other weather.",
                distance=round(reference.distance or 0),
            )
        )
    if not len(record):
        figures.declined = message("The reference has no readings for this time.")
        return Compared(figures, doubts)
    long = Readings.of(record, RECOMMENDED)
    _compare_steps(steps, site.series, long.series)
    long = _since_its_last_step(long, site, doubts)
    theirs, ours = Hourly.of(long.record), Hourly.of(site.record)
    pairs = Pairs.of(theirs, ours)
    _describe(figures, long, pairs, theirs)
    if figures.r2_hourly is not None:
        doubts += _on_the_clock(figures, theirs, ours)
    figures.declined = _why_declined(figures, site, long)
    if not figures.declined:
        figures.hold_out_error = regression.hold_out_error(pairs)
        figures.declined = _why_no_gain(figures.hold_out_error or 0, site)
    if figures.declined:
        return Compared(figures, doubts)

    figures.applied = True
    floor = FLOOR if figures.overlap_days >= 0.9 * 365 else FLOOR_UNDER_A_YEAR
    figures.uncertainty = max(figures.hold_out_error or 0, floor)
    means, years = long.series.annual_means, long.timing.years_seen
    figures.reference_uncertainty = variation_between_years(means) / sqrt(years)
    if (figures.r2_daily or 0) < GOOD:
        doubts.append(
            message(
                "The reference explains only %(share).0f%% of the site's changes from day to day, "
                "so the long-term correction is weak.",
                share=100 * (figures.r2_daily or 0),
            )
        )
    record = extended_record(site.record, long.record, pairs)
    if site.daytime_only:  # no night is made up from the day
        record = record[site.timing.schedule[Timing(record.time).slot]]
    return Compared(figures, doubts, record, means, years)


def _describe(figures: LongTerm, long: Readings, pairs: Pairs, theirs: Hourly) -> None:
    figures.first, figures.last = (str(t) for t in long.record.time[[0, -1]].astype("M8[D]"))
    days = pairs.daily()
    figures.pairs, figures.overlap_days = len(pairs), len(days)
    figures.r2_hourly, figures.r2_daily = pairs.r_squared, days.r_squared
    if figures.r2_hourly is not None:
        figures.lines = regression.lines(pairs, theirs.speed)
    drawn = np.column_stack([days.reference, days.site])[:: 1 + len(days) // MOST_DAYS_DRAWN]
    figures.daily_means = [(x, y) for x, y in drawn.round(2).tolist()]


def _on_the_clock(figures: LongTerm, theirs: Hourly, ours: Hourly) -> list[Message]:
    shift, fit = regression.best_shift(theirs, ours) or (0, 0.0)
    figures.best_shift, figures.r2_shifted = shift, fit
    if abs(shift) < WRONG_CLOCK_HOURS or fit < (figures.r2_hourly or 0) + WRONG_CLOCK_GAIN:
        return []
    return [
        message(
            "The site fits the reference best with its clock %(hours)+d hours from the "
            "reference's. Check the time zones of both.",
            hours=shift,
        )
    ]


def _why_declined(figures: LongTerm, site: Readings, long: Readings) -> Message | None:
    if figures.overlap_days < FEWEST_DAYS:
        return message(
            "The site and the reference have only %(days)d whole days in common. It takes three "
            "months.",
            days=round(figures.overlap_days),
        )
    if (fit := figures.r2_daily or 0) < USABLE:
        return message(
            "The reference is too weak: its daily R² with the site is %(fit).2f, and below 0.5 a "
            "correction does not help. Try a reanalysis.",
            fit=min(fit, USABLE - 0.006),
        )
    if fit > ITSELF:
        return message("The reference has the site's own readings, so it can add nothing.")
    if long.daytime_only and not site.daytime_only:
        return message("The reference does not report round the clock.")
    if (
        not long.timing.months_seen.all()
        or long.timing.years_seen < LONGER_BY * site.timing.years_seen
    ):
        return message("The reference lacks part of the year, or is hardly longer than the record.")
    return None


def _why_no_gain(error: float, site: Readings) -> Message | None:
    """A record with every month can stand alone, and may be surer than its correction."""
    own = variation_between_years(site.series.annual_means) / sqrt(site.timing.years_seen)
    if error <= max(own, FLOOR) or not site.timing.months_seen.all():
        return None
    return message(
        "On months held out the correction errs by %(error).0f%%, and the record as it stands by "
        "about %(own).0f%%.",
        error=100 * error,
        own=100 * own,
    )


def _since_its_last_step(long: Readings, site: Readings, doubts: list[Message]) -> Readings:
    """A step in the reference would be taken for the site's climate."""
    unresolved = correct_steps(long.series, "none").unresolved
    large = [step for step in unresolved if abs(log(step.ratio or 1)) >= LARGE_STEP]
    if not large:
        return long
    month = large[-1].last_month_before
    since = long.record[long.record.time >= np.datetime64(month) + 1]
    if len(since) and since.time[0] <= site.record.time[0]:
        later = Readings.of(since, RECOMMENDED)
        if later.timing.years_seen >= FEWEST_YEARS_SINCE_STEP:
            text = message(
                "The reference has a step after %(month)s, so only its later years are used.",
                month=month,
            )
            doubts.append(text)
            return later
    doubts.append(
        message(
            "The reference has a step after %(month)s, which may bias the correction.", month=month
        )
    )
    return long


def _compare_steps(steps: list[Step], site: MonthlySeries, long: MonthlySeries) -> None:
    """A step that the reference shares is the weather's. Both are taken over the same months."""
    at = (site.months - long.months[0]).astype(int)
    inside = (at >= 0) & (at < len(long.months))
    means = np.where(inside, long.means[at.clip(0, len(long.months) - 1)], np.nan)
    both = np.isfinite(means + site.means)
    ours, theirs = (replace(site, means=np.where(both, m, np.nan)) for m in (site.means, means))
    ends = np.array([step.last_month_before for step in steps], "datetime64[M]")
    months = np.bincount(np.searchsorted(ends, site.months[both]), minlength=len(steps) + 1)
    ratios = zip(steps, step_ratios(ours, steps), step_ratios(theirs, steps), strict=True)
    for place, (step, own, other) in enumerate(ratios):
        if own and other and own != 1 and months[place : place + 2].min() >= FEWEST_MONTHS:
            step.reference_ratio, step.shared = other, log(other) / log(own) >= SHARED_PART
