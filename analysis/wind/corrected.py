"""The last stage: the climate's figures from the record that a reference lengthens.

The record's own figures stay as measured: its span, years, trend, steps and storms.
"""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from analysis.fitting.weibull import STANDARD_DENSITY
from analysis.masts.results import LongTerm
from analysis.wind import caveats
from analysis.wind.figures import Tally, figures, take_climate, tally
from analysis.wind.history import Readings
from analysis.wind.inputs import Neighbours, Reference, Site
from analysis.wind.long_term import Compared, compare
from analysis.wind.power_curves import PowerCurve
from analysis.wind.profiles import Profile
from analysis.wind.results import Assessment, BasePeriod
from analysis.wind.steps import level_spread
from analysis.wind.uncertainty import NIGHT_UNSEEN, Evidence
from windsite.core.messages import Message, message


@dataclass(frozen=True)
class Extended:
    figures: LongTerm
    doubts: list[Message]
    tally: Tally | None  # None where the reference is declined


def is_corrected(profile: Profile) -> bool:
    """Return whether a profile is corrected to the long term.

    A chosen period is asked for as it was, and a study's formulas have no such correction.
    """
    return not profile.start and profile.calms == "all_hours"


def extend_to_long_term(
    facts: Assessment, readings: Readings, reference: Reference, site: Site, neighbours: Neighbours
) -> Extended | None:
    """The measured and the made-up hours as counts, and how the two records compare."""
    profile = facts.profile
    if not is_corrected(profile):
        return None
    known = reference.record.time < np.datetime64(profile.end or date.max) + 1
    compared = compare(readings, replace(reference, record=reference.record[known]), facts.steps)
    if compared.record is None:
        return Extended(compared.figures, compared.doubts, None)
    evidence = _evidence(facts, readings, compared)
    long = Assessment(profile, facts.source, site.anemometer_height)
    long.extremes = replace(facts.extremes)
    readings = Readings.of(compared.record, profile)
    counted = tally(long, readings, site, neighbours, in_detail=True, corrected=evidence)
    return Extended(compared.figures, compared.doubts, counted)


def add_long_term(result: Assessment, extended: Extended, turbines: Sequence[PowerCurve]) -> None:
    """Add the long-term correction to a result that has a verdict."""
    long_term = result.long_term = deepcopy(extended.figures)
    long_term.measured_mean_speed = _at_standard_density(result)[0]
    if extended.tally:
        _take_over(result, figures(extended.tally, result.profile, turbines))
    long_term.mean_speed, long_term.power_density = _at_standard_density(result)
    result.notes.append(_note(result))
    if long_term.applied:
        caveats.add(result, "reference", extended.doubts)
    else:
        result.notes += extended.doubts


def _evidence(result: Assessment, readings: Readings, compared: Compared) -> Evidence:
    assert compared.annual_means is not None
    steps = [step for step in result.steps if step.unresolved and not step.shared]
    doubts = level_spread(readings.series, steps), NIGHT_UNSEEN * readings.daytime_only
    return Evidence(
        compared.years, compared.annual_means, doubts, correction=compared.figures.uncertainty or 0
    )


def _take_over(result: Assessment, long: Assessment) -> None:
    assert result.verdict and result.whole
    if long.verdict is None or long.whole is None:
        raise ValueError("A record that only gained readings lost its verdict.")
    years = result.long_term
    assert years and years.first and years.last
    as_measured = result.verdict.power_density
    long.verdict.base_period = BasePeriod(years.first, years.last, "long_term", as_measured)
    measured = [result.whole, *result.seasons, *result.months]
    for own, new in zip(measured, [long.whole, *long.seasons, *long.months], strict=True):
        new.readings, new.coverage = own.readings, own.coverage
    counted = {hour.utc: hour.readings for hour in result.description.hours}
    for hour in long.description.hours:
        hour.readings = counted.get(hour.utc, 0)
    take_climate(result, long)


def _at_standard_density(result: Assessment) -> tuple[float, float]:
    """The mean speed, and the power density in W/m², with the weights of the verdict."""
    whole = result.whole
    assert whole and whole.mean_speed and whole.power_density and whole.air_density
    return whole.mean_speed, whole.power_density * STANDARD_DENSITY / whole.air_density


def _note(result: Assessment) -> Message:
    correction = result.long_term
    assert correction
    if correction.declined:
        return message(
            "The figures are as measured, and not corrected to the long term. %(cause)s",
            cause=correction.declined,
        )
    return message(
        "The verdict, seasons, roses and yields are corrected to the long term with “%(name)s”, "
        "%(first)s to %(last)s. Single years, trends and extremes are as measured.",
        name=correction.reference,
        first=(correction.first or "")[:4],
        last=(correction.last or "")[:4],
    )
