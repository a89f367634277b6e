"""From counts to the verdict: the part of the pipeline that readings and frequency tables share."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from analysis.economics.assumptions import INDICATIVE
from analysis.fitting import weibull
from analysis.wind import caveats, description, notes, verdicts
from analysis.wind.costs import priced
from analysis.wind.distributions import (
    Distributions,
    chosen_estimator,
    compare_estimators,
    fitted_counts,
)
from analysis.wind.energy_calendar import Cells, heat_and_calendar
from analysis.wind.energy_yield import yield_of
from analysis.wind.extremes import rare_speeds
from analysis.wind.heights import is_sheltered
from analysis.wind.inputs import Site
from analysis.wind.periods import air_density, all_heights, periods
from analysis.wind.power_curves import PowerCurve
from analysis.wind.results import (
    Assessment,
    DurationCurve,
    Extremes,
    Indicators,
    Period,
    RareSpeeds,
    TurbineYield,
    Uncertainty,
    Verdict,
)
from analysis.wind.slices import MONTH_ROWS, SEASON_ROWS, WHOLE, Slices
from analysis.wind.suitability import with_heat_loss, with_suitability
from analysis.wind.uncertainty import Evidence, chance_above, confidence, speed_factor, uncertainty
from stations.records import Floats
from windsite.core.messages import Refusal

DURATION_SPEEDS = np.arange(0, 30.5, 0.5)
WHOLE_ROW = slice(WHOLE, WHOLE + 1)


def add_resource(
    result: Assessment,
    slices: Slices,
    site: Site,
    evidence: Evidence,
    turbines: Sequence[PowerCurve],
    provisional: bool,
    cells: Cells | None = None,
) -> None:
    """Fill in the fits, indicators, description, verdict and yields; with `cells`, by month too."""
    profile = result.profile
    compared = compare_estimators(fitted_counts(slices, profile)[: slices.year_rows.stop], profile)
    distributions = Distributions(slices, profile, site, chosen_estimator(profile, compared[WHOLE]))
    source, air = air_density(slices, profile, site)
    result.density_source = result.density_source or source
    try:
        all_periods = periods(distributions, air)
    except Refusal as refusal:  # the wind atlas, of a height among the roughness elements
        result.no_verdict = refusal.message
        return
    for period, fits in zip(all_periods, compared, strict=False):
        period.fits = fits
    result.whole, result.fits = all_periods[WHOLE], compared[WHOLE]
    result.seasons, result.months = all_periods[SEASON_ROWS], all_periods[MONTH_ROWS]
    result.years, result.year_months = (
        all_periods[slices.year_rows],
        all_periods[slices.year_month_rows],
    )
    result.description = description.describe(distributions)
    assessed = result.whole.assessed
    if assessed is None:
        result.no_verdict = caveats.why_no_fit(slices.counts[WHOLE])
        return

    result.estimator, result.height_law = distributions.estimator, distributions.height_law
    result.fitted_share = float(distributions.described[WHOLE])
    if result.description.rose:
        result.sectors = description.sectors(slices)
    if profile.calms == "left_out" and distributions.height_law in ("power", "logarithmic"):
        for row in result.whole.heights:
            _add_observed(row, distributions)
    result.durations = [_duration(distributions, row.height) for row in result.whole.heights]
    result.extremes.rare_speeds = [
        RareSpeeds(period.key, row.height, rare_speeds(row.k, row.c))
        for period in (result.whole, *result.months)
        for row in period.heights
    ]
    result.uncertainty = uncertainty(evidence, site.anemometer_height, assessed.height)
    verdict = result.verdict = _verdict(
        result, assessed, result.uncertainty, distributions, provisional
    )
    unbelievable = caveats.of_doubtful_speeds(result.whole)
    if unbelievable or evidence.from_provisional_record:
        verdict.confidence = "low"
    yields = [
        _yield(curve, distributions, air, evidence, result.extremes, cells)
        for curve in sorted(turbines, key=lambda curve: curve.capacity)
    ]
    result.yields, result.assumptions = priced(yields, INDICATIVE), INDICATIVE
    _mark_shelter(result, site)
    caveats.add(result, "speeds", unbelievable)
    caveats.add(result, "hours", caveats.of_doubtful_hours(verdict, profile))
    for kind, messages in caveats.of_method(result, distributions).items():
        caveats.add(result, kind, messages)
    result.notes += notes.on_heights(distributions, all_heights(profile))


def _add_observed(row: Indicators, distributions: Distributions) -> None:
    factor = distributions.from_anemometer(row.height, 1)
    cut_in = distributions.profile.cut_in / factor
    seen = description.observed(distributions.slices.counts[WHOLE], cut_in)
    row.observed_mean = factor * (seen.mean_speed or 0)
    row.observed_share = seen.windy_share_above_cut_in


def _counted_hours(distributions: Distributions, row: Indicators) -> float | None:
    """The readings between the speeds that the height law carries to cut-in and cut-out."""
    if distributions.counted:
        return row.operating_hours
    if distributions.height_law == "atlas":  # each sector has a fit of its own
        return None
    limits = np.array([distributions.profile.cut_in, distributions.profile.cut_out])
    at_anemometer = distributions.at_anemometer(row.height, limits)
    low, high = distributions.slices.counts[WHOLE].windy.cumulative(at_anemometer)
    return float(row.existence_hours * (high - low))


def _duration(distributions: Distributions, height: float) -> DurationCurve:
    hours = weibull.HOURS_A_YEAR * distributions.share_above(height, DURATION_SPEEDS, WHOLE_ROW)[0]
    return DurationCurve(height, DURATION_SPEEDS.tolist(), hours.tolist())


def _highest_cut_in(distributions: Distributions, row: Indicators) -> float | None:
    profile = distributions.profile
    if not distributions.counted:
        hours = weibull.HOURS_A_YEAR * float(distributions.described[WHOLE])
        return verdicts.highest_cut_in(row.k, row.c, hours, profile)
    speeds = np.append(np.arange(100 * profile.cut_out) / 100, profile.cut_out)
    above = distributions.share_above(row.height, speeds, WHOLE_ROW)[0]
    feasible = speeds[weibull.HOURS_A_YEAR * (above - above[-1]) >= profile.feasible_hours]
    return float(feasible[-1]) if len(feasible) else None


def _verdict(
    result: Assessment,
    row: Indicators,
    spread: Uncertainty,
    distributions: Distributions,
    provisional: bool,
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
        highest_cut_in=_highest_cut_in(distributions, row),
        recommendation=verdicts.recommendation(row.resource_class, feasible),
        provisional=provisional,
        power_density_low=low,
        power_density_high=high,
        class_low=class_low,
        class_high=class_high,
        confidence=confidence(spread, provisional),
        best_season=_strongest(result.seasons),
        best_month=int(month) if month else None,
        counted_hours=_counted_hours(distributions, row),
        chance_good=chance_above(row.power_density, profile.good_from, spread),
    )


def _mark_shelter(result: Assessment, site: Site) -> None:
    """Above a sheltered anemometer the range has no upper end, unless the shear was measured."""
    whole, verdict, height = result.whole, result.verdict, site.anemometer_height
    assert whole and verdict
    if site.shear_uncertainty is not None:
        return
    if not is_sheltered(whole.mean_speed or 0, whole.calm_share or 0, height):
        return
    for one in result.yields:
        one.sheltered = one.hub_height > height
    if verdict.height > height:
        verdict.sheltered, verdict.confidence = True, "low"
        verdict.power_density_high = verdict.class_high = verdict.chance_good = None
        caveats.add(result, "sheltered", [caveats.of_shelter(whole)])


def _strongest(parts: list[Period]) -> str | None:
    """None unless the record has seen them all."""
    if not parts or not all(part.readings for part in parts):
        return None
    return max(parts, key=lambda part: part.assessed.power_density if part.assessed else 0).key


def _yield(
    curve: PowerCurve,
    distributions: Distributions,
    air: Floats,
    evidence: Evidence,
    extremes: Extremes,
    cells: Cells | None,
) -> TurbineYield:
    hub, fifty = curve.hub_height, extremes.fifty_year_speed
    spread = uncertainty(evidence, distributions.site.anemometer_height, hub)
    share_above = partial(_share_of_year_above, distributions, hub)
    one = yield_of(curve, share_above, float(air[WHOLE]), spread)
    speeds = distributions.mean_speed(hub), fifty and distributions.from_anemometer(hub, fifty)
    one = with_suitability(one, curve, *speeds, extremes.hours_hotter)
    if cells is None:
        return one
    lost, calendar = heat_and_calendar(cells, distributions, air[MONTH_ROWS], curve)
    return replace(with_heat_loss(one, lost), calendar=calendar)


def _share_of_year_above(distributions: Distributions, height: float, speeds: Floats) -> Floats:
    """From the counts, or else from the months' own fits where all twelve have one.

    A single distribution cannot follow a wind with a strong season, such as Zabol's.
    """
    by_month = not distributions.counted and np.isfinite(distributions.k[MONTH_ROWS]).sum() == 12
    rows, hours = MONTH_ROWS if by_month else WHOLE_ROW, distributions.slices.hours
    return hours[rows] @ distributions.share_above(height, speeds, rows) / hours[WHOLE]
