"""The climate's figures from the base period, in place of the whole record's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from analysis.wind import caveats, verdicts
from analysis.wind.base_period import GREAT_FALL, WINDOW, base_months, best_years
from analysis.wind.figures import Tally, figures, follows_wander, take_climate, tally
from analysis.wind.history import History, Readings
from analysis.wind.inputs import Neighbours, Site
from analysis.wind.power_curves import PowerCurve
from analysis.wind.results import Assessment, BasePeriod, BetterYears, Verdict
from windsite.core.messages import message


@dataclass(frozen=True)
class CountedBase:
    first: str  # the days of its first and last readings, YYYY-MM-DD
    last: str
    basis: str = "whole"
    tally: Tally | None = None  # None where it is the whole record
    earlier: Sequence[int] = ()  # the years before it that have enough readings


def count_base_period(
    facts: Assessment, history: History, readings: Readings, site: Site, neighbours: Neighbours
) -> CountedBase:
    """Find the base period of some readings that `history` has corrected, and count it."""
    profile = facts.profile
    if profile.start or not follows_wander(profile, site):
        return CountedBase(*_days(readings))
    months, time = base_months(readings.levels, history.decisions), history.measured.time
    if months.holds(readings.record.time).all():
        return CountedBase(*_days(readings), months.basis)
    own = history.readings_of(months.holds(time) & (time <= readings.record.time[-1]))
    part = Assessment(profile, facts.source, site.anemometer_height)
    part.extremes = replace(facts.extremes)
    counted = tally(part, own, site, neighbours, history.background, in_detail=True)
    return CountedBase(*_days(own), months.basis, counted, readings.levels.years_before(months))


def add_base_period(result: Assessment, base: CountedBase, turbines: Sequence[PowerCurve]) -> None:
    """Name the base period in a result that has a verdict, and give it that period's figures."""
    whole = result.verdict
    assert whole
    period = BasePeriod(base.first, base.last, base.basis, whole.power_density, not base.tally)
    if base.tally:
        part = figures(base.tally, result.profile, turbines)
        take_climate(result, part)
        result.night_correction = part.night_correction
        result.quality.daytime_only = part.quality.daytime_only
        result.no_verdict = part.no_verdict and message(
            "The base period begins in %(year)s. %(cause)s",
            year=base.first[:4],
            cause=part.no_verdict,
        )
    if not (verdict := result.verdict):
        return
    verdict.base_period, period.decisive = period, verdicts.differ(verdict, whole)
    if better := _better_years(result, verdict, base.earlier):
        period.better_years, verdict.confidence = better, "low"
        caveats.add(result, "fall", [caveats.of_fall(better)])


def _better_years(result: Assessment, now: Verdict, earlier: Sequence[int]) -> BetterYears | None:
    """From the result's own years, so that a reader who averages them finds the same."""
    rows = {int(year.key): year.assessed for year in result.years}
    power = {year: row.power_density for year in earlier if (row := rows.get(year))}
    if (best := best_years(list(power.values()))) is None:
        return None
    (start, mean), years = best, list(power)
    name = verdicts.resource_class(mean, result.profile)
    if mean < GREAT_FALL * now.power_density or name == now.resource_class:
        return None
    return BetterYears(years[start], years[start + WINDOW - 1], mean, name)


def _days(readings: Readings) -> tuple[str, str]:
    first, last = readings.record.time[[0, -1]].astype("datetime64[D]")
    return str(first), str(last)
