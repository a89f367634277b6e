"""Means give steps and trends, and frequency tables give fits. Neither is asked for the other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.fitting.weibull import HOURS_A_YEAR
from analysis.wind import caveats, description, notes
from analysis.wind.distributions import compare_estimators
from analysis.wind.inputs import Decision, Site
from analysis.wind.power_curves import PowerCurve
from analysis.wind.resource import add_resource
from analysis.wind.results import Assessment, Period, Quality, number, numbers
from analysis.wind.series import MonthlySeries, mean_of_present
from analysis.wind.slices import CLIMATE_KEYS, MONTH_ROWS, WHOLE, Slices
from analysis.wind.steps import Correction, correct_steps, is_large
from analysis.wind.trends import trend
from analysis.wind.uncertainty import USUAL_WANDER, Evidence
from stations.records import Floats, Frequencies, Means
from windsite.core.messages import message

# A record of whole years can hold a leap day more than its share.
FULL_YEAR_SLACK = 1.005


def add_history(
    result: Assessment, series: MonthlySeries, decisions: Sequence[Decision]
) -> Correction:
    """Fill in the steps, and the trends of the series once it is corrected for them."""
    correction = correct_steps(series, result.profile.steps, decisions)
    series = series.scaled(correction.by_month)
    add_trends(result, correction, series)
    caveats.add(result, "steps", caveats.of_unresolved(correction))
    caveats.add(result, "short_level", caveats.of_level(correction, series))
    result.notes += notes.on_steps(correction)
    return correction


def add_trends(result: Assessment, correction: Correction, series: MonthlySeries) -> None:
    """Fill in the steps, and the trends of a series that is already corrected."""
    result.steps = correction.steps
    result.trend = trend(series.years, series.annual_means)
    result.monthly_trends = [trend(series.years, month) for month in series.by_year.T]
    strict = result.profile.has_base_period  # a study judges its trends as it did
    steps = [step for step in correction.unresolved if is_large(step) or not strict]
    for tested in (result.trend, *result.monthly_trends):
        tested.crosses_step = bool(tested.series) and any(
            tested.series[0][0] <= int(step.last_month_before[:4]) <= tested.series[-1][0]
            for step in steps
        )
        if strict and tested.crosses_step:
            tested.verdict = "undetermined"


def assess_means(result: Assessment, means: Means, decisions: Sequence[Decision]) -> None:
    """Fill in the steps, the trends and the mean speeds (m/s). Means give no verdict."""
    count = len(means.speed)
    if not count:
        return
    result.source = "daily_means" if means.span == "day" else "monthly_means"
    result.quality = Quality(rows=count, valid=count)
    result.observed.mean_speed = float(means.speed.mean())
    result.no_verdict = message(
        "The record holds daily or monthly means. They show trends and steps, but understate "
        "the wind's power, so it is not assessed from them."
    )
    series = MonthlySeries.of_means(means)
    series = series.scaled(add_history(result, series, decisions).by_month)
    result.whole = Period("all", count, None, number(mean_of_present(series.normals)))
    result.months = _mean_periods(CLIMATE_KEYS[MONTH_ROWS], series.normals)
    result.years = _mean_periods(series.years.astype(str).tolist(), series.annual_means)
    result.year_months = _mean_periods(series.months.astype(str).tolist(), series.means)
    result.description.monthly_variation = numbers(series.monthly_variation)


def assess_table(
    result: Assessment, table: Frequencies, site: Site, turbines: Sequence[PowerCurve]
) -> None:
    """Fill in the fits, and the verdict if the table's calms are known."""
    if not sum(table.counts) > 0:
        return
    if table.height:
        site = replace(site, anemometer_height=table.height, height_assumed=False)
    result.source, result.anemometer_height = "frequencies", site.anemometer_height
    result.height_assumed = site.height_assumed
    listed = round(sum(table.counts)) if table.are_counts else 0
    result.quality = Quality(rows=listed, valid=listed, interval_hours=table.interval_hours)

    calms = _unlisted_calms(result, table)
    slices = Slices.of_table(table, calms or 0)
    if calms is None:
        result.fits = compare_estimators(slices.counts.windy, result.profile)[WHOLE]
        return
    result.observed = description.observed(slices.counts[WHOLE], result.profile.cut_in)
    expected = _expected(table)
    coverage = (sum(table.counts) + calms) / expected if expected else None
    provisional = caveats.why_provisional((table.years or 1) * 365.25, 12, coverage)
    caveats.add(result, "provisional", provisional)
    unchecked = message(
        "The source is a frequency table, so its readings could not be checked, and its "
        "seasons and steps are not known."
    )
    caveats.add(result, "table", [unchecked])
    wander = USUAL_WANDER if result.profile.has_base_period else None
    evidence = Evidence(table.years or 1, np.array([]), wander=wander)
    add_resource(result, slices, site, evidence, turbines, bool(provisional))


def _unlisted_calms(result: Assessment, table: Frequencies) -> float | None:
    """How many calms the table leaves out; None, with the reason in the result, if unknown."""
    expected, listed = _expected(table), sum(table.counts)
    reaches_zero = table.speeds[0] - table.class_width / 2 <= 1e-9
    if table.speeds[0] == 0 or (reaches_zero and expected is None):
        return 0
    if expected is None:
        result.no_verdict = message(
            "The table lists no calms, so the wind's share of the year is not known. Add a row "
            "for speed 0, or give the table's years and interval (--years, --interval)."
        )
        return None
    if listed > expected * FULL_YEAR_SLACK:
        result.no_verdict = message(
            "The table holds %(listed)d readings, but its years and interval allow only "
            "%(expected)d. Correct them (--years, --interval).",
            listed=round(listed),
            expected=round(expected),
        )
        return None
    return max(expected - listed, 0)


def _expected(table: Frequencies) -> float | None:
    if not (table.years and table.interval_hours and table.are_counts):
        return None
    return table.years * HOURS_A_YEAR / table.interval_hours


def _mean_periods(keys: list[str], means: Floats) -> list[Period]:
    return [Period(key, None, None, mean) for key, mean in zip(keys, numbers(means), strict=True)]
