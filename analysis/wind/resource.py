"""From counts to the verdict: the part of the pipeline that readings and frequency tables share."""

from collections.abc import Sequence

import numpy as np

from analysis.wind import caveats, description, notes, verdicts, weibull
from analysis.wind.energy_yield import turbine_yield
from analysis.wind.extremes import rare_speeds
from analysis.wind.inputs import Site
from analysis.wind.laws import Laws, chosen_estimator, compare_estimators, fitted_counts
from analysis.wind.periods import air_density, all_heights, periods
from analysis.wind.power_curves import PowerCurve
from analysis.wind.results import (
    Assessment,
    DurationCurve,
    Indicators,
    Period,
    RareSpeeds,
    TurbineYield,
    Uncertainty,
    Verdict,
)
from analysis.wind.slices import MONTH_ROWS, SEASON_ROWS, WHOLE, Slices
from analysis.wind.uncertainty import Evidence, speed_factor, uncertainty
from stations.messages import Refusal

DURATION_SPEEDS = np.arange(0, 30.5, 0.5)


def add_resource(
    result: Assessment,
    slices: Slices,
    site: Site,
    evidence: Evidence,
    turbines: Sequence[PowerCurve],
    provisional: bool,
) -> None:
    """Fill in the fits, indicators, description, verdict and yields."""
    profile = result.profile
    compared = compare_estimators(fitted_counts(slices, profile)[: slices.year_rows.stop], profile)
    laws = Laws(slices, profile, site, chosen_estimator(profile, compared[WHOLE]))
    result.density_source, air = air_density(slices, profile, site)
    try:
        found = periods(laws, air)
    except Refusal as refusal:  # the wind atlas, of a height among the roughness elements
        result.no_verdict = refusal.message
        return
    for period, fits in zip(found, compared, strict=False):
        period.fits = fits
    result.whole, result.fits = found[WHOLE], compared[WHOLE]
    result.seasons, result.months = found[SEASON_ROWS], found[MONTH_ROWS]
    result.years, result.year_months = found[slices.year_rows], found[slices.year_month_rows]
    result.description = description.describe(laws)
    assessed = result.whole.assessed
    if assessed is None:
        result.no_verdict = caveats.why_no_fit(slices.counts[WHOLE])
        return

    result.estimator, result.height_law = laws.estimator, laws.height_law
    if result.description.rose:
        result.sectors = description.sectors(slices)
    described = float(laws.described[WHOLE])
    result.durations = [_duration(row, described) for row in result.whole.heights]
    result.extremes.rare_speeds = [
        RareSpeeds(period.key, row.height, rare_speeds(row.k, row.c))
        for period in (result.whole, *result.months)
        for row in period.heights
    ]
    result.uncertainty = uncertainty(evidence, site.anemometer_height, assessed.height)
    result.verdict = _verdict(result, assessed, result.uncertainty, described, provisional)
    result.verdict.counted_hours = _counted_hours(laws, assessed)
    unbelievable = caveats.of_doubtful_speeds(result.whole)
    borderline = caveats.of_doubtful_hours(result.verdict, profile)
    if unbelievable:
        result.verdict.confidence = "low"
    elif (evidence.doubts or borderline) and result.verdict.confidence == "high":
        result.verdict.confidence = "medium"
    result.caveats = unbelievable + result.caveats + borderline
    result.yields = _yields(laws, float(air[WHOLE]), evidence, turbines)
    result.caveats += caveats.of_method(result, laws)
    result.notes += notes.on_heights(laws, all_heights(profile))


def _counted_hours(laws: Laws, row: Indicators) -> float | None:
    """The readings between the speeds that the height law carries to cut-in and cut-out."""
    if laws.height_law == "atlas":  # each sector has a law of its own
        return None
    limits = np.array([laws.profile.cut_in, laws.profile.cut_out])
    at_anemometer = laws.c[WHOLE] * (limits / row.c) ** (row.k / laws.k[WHOLE])
    low, high = laws.slices.counts[WHOLE].windy.cumulative(at_anemometer)
    return float(row.existence_hours * (high - low))


def _duration(row: Indicators, described: float) -> DurationCurve:
    hours = weibull.HOURS_A_YEAR * described * weibull.share_above(row.k, row.c, DURATION_SPEEDS)
    return DurationCurve(row.height, DURATION_SPEEDS.tolist(), hours.tolist())


def _verdict(
    result: Assessment, row: Indicators, spread: Uncertainty, described: float, provisional: bool
) -> Verdict:
    profile = result.profile
    feasible = row.operating_hours >= profile.feasible_hours
    low, high = (row.power_density * speed_factor(spread, level) ** 3 for level in (0.95, 0.05))
    class_low, class_high = (verdicts.resource_class(power, profile) for power in (low, high))
    month = _strongest(result.months)
    return Verdict(
        height=row.height,
        resource_class=row.resource_class,
        power_density=row.power_density,
        mean_speed=row.mean_speed,
        existence_hours=row.existence_hours,
        operating_hours=row.operating_hours,
        feasible=feasible,
        highest_cut_in=verdicts.highest_cut_in(
            row.k, row.c, weibull.HOURS_A_YEAR * described, profile
        ),
        recommendation=verdicts.recommendation(row.resource_class, feasible),
        provisional=provisional,
        power_density_low=low,
        power_density_high=high,
        class_low=class_low,
        class_high=class_high,
        confidence="low" if provisional else "high" if class_low == class_high else "medium",
        best_season=_strongest(result.seasons),
        best_month=int(month) if month else None,
    )


def _strongest(parts: list[Period]) -> str | None:
    """None unless the record has seen them all."""
    if not parts or not all(part.readings for part in parts):
        return None
    return max(parts, key=lambda part: part.assessed.power_density if part.assessed else 0).key


def _yields(
    laws: Laws, density: float, evidence: Evidence, turbines: Sequence[PowerCurve]
) -> list[TurbineYield]:
    """Summed over the months' own laws where all twelve have one.

    A single law cannot follow a wind with a strong season, such as Zabol's.
    """
    rows = MONTH_ROWS if np.isfinite(laws.k[MONTH_ROWS]).sum() == 12 else slice(WHOLE, WHOLE + 1)
    share = laws.described[rows] * laws.slices.hours[rows] / laws.slices.hours[WHOLE]
    found = []
    for curve in sorted(turbines, key=lambda curve: curve.rated_power):
        k, c = (values[rows] for values in laws.at(curve.hub_height))
        spread = uncertainty(evidence, laws.site.anemometer_height, curve.hub_height)
        found.append(turbine_yield(curve, k, c, share, density, spread))
    if found:
        max(found, key=lambda one: one.capacity_factor).best = True
    return found
