"""The last stage: the climate's figures from the record that a reference lengthens.

The record's own figures stay as measured: its span, years, trend, steps and storms.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from analysis.fitting.weibull import STANDARD_DENSITY
from analysis.wind import caveats
from analysis.wind.figures import add_figures
from analysis.wind.history import Readings
from analysis.wind.inputs import Neighbours, Reference, Site
from analysis.wind.long_term import Compared, compare
from analysis.wind.power_curves import PowerCurve
from analysis.wind.results import Assessment
from analysis.wind.steps import level_spread
from analysis.wind.uncertainty import NIGHT_UNSEEN, Evidence
from windsite.core.messages import Message, message

OF_THE_CLIMATE = (
    *("verdict", "whole", "seasons", "months", "fits", "estimator", "fitted_share", "description"),
    *("sectors", "durations", "yields", "uncertainty", "density_source", "extremes"),
)
# The kinds of caveat that the lengthened record answers for itself.
JUDGED_AGAIN = {"speeds", "provisional", "provisional_record", "daytime", "calm_nights", "hours"}
JUDGED_AGAIN |= {"fit", "elevation", "surroundings"}


def add_long_term(
    result: Assessment,
    readings: Readings,
    reference: Reference,
    site: Site,
    neighbours: Neighbours,
    turbines: Sequence[PowerCurve],
) -> None:
    """Not for a chosen period, which is asked for as it was, nor under a study's formulas."""
    profile = result.profile
    if profile.start or profile.calms != "all_hours" or result.verdict is None:
        return
    known = reference.record.time < np.datetime64(profile.end or date.max) + 1
    found = compare(readings, replace(reference, record=reference.record[known]), result.steps)
    figures = result.long_term = found.figures
    figures.measured_mean_speed = _at_standard_density(result)[0]
    if found.record is not None:
        evidence = _evidence(result, readings, found)
        readings = Readings.of(found.record, profile)
        long = Assessment(profile, result.source, site.anemometer_height)
        long.extremes = replace(result.extremes)
        add_figures(long, readings, site, neighbours, turbines, in_full=True, corrected=evidence)
        _take_over(result, long)
    figures.mean_speed, figures.power_density = _at_standard_density(result)
    result.notes.append(_note(result))
    if figures.applied:
        caveats.add(result, "reference", found.doubts)
    else:
        result.notes += found.doubts


def _evidence(result: Assessment, readings: Readings, found: Compared) -> Evidence:
    assert found.annual_means is not None
    steps = [step for step in result.steps if step.unresolved and not step.shared]
    doubts = level_spread(readings.series, steps), NIGHT_UNSEEN * readings.daytime_only
    return Evidence(
        found.years, found.annual_means, doubts, correction=found.figures.uncertainty or 0
    )


def _take_over(result: Assessment, long: Assessment) -> None:
    assert result.verdict and result.whole
    if long.verdict is None or long.whole is None:
        raise ValueError("A record that only gained readings lost its verdict.")
    long.verdict.latest_period = result.verdict.latest_period
    measured = [result.whole, *result.seasons, *result.months]
    for own, new in zip(measured, [long.whole, *long.seasons, *long.months], strict=True):
        new.readings, new.coverage = own.readings, own.coverage
    long.description.monthly_variation = result.description.monthly_variation
    counted = {hour.utc: hour.readings for hour in result.description.hours}
    for hour in long.description.hours:
        hour.readings = counted.get(hour.utc, 0)
    kept = zip(result.caveat_kinds, result.caveats, strict=True)
    found = [(kind, caveat) for kind, caveat in kept if kind not in JUDGED_AGAIN]
    found += zip(long.caveat_kinds, long.caveats, strict=True)
    for name in OF_THE_CLIMATE:
        setattr(result, name, getattr(long, name))
    result.caveats, result.caveat_kinds = [], []
    for kind, caveat in found:
        caveats.add(result, kind, [caveat])


def _at_standard_density(result: Assessment) -> tuple[float, float]:
    """The mean speed, and the power density in W/m², with the weights of the verdict."""
    whole = result.whole
    assert whole and whole.mean_speed and whole.power_density and whole.air_density
    return whole.mean_speed, whole.power_density * STANDARD_DENSITY / whole.air_density


def _note(result: Assessment) -> Message:
    figures = result.long_term
    assert figures
    if figures.declined:
        return message(
            "The figures are as measured, and not corrected to the long term. %(cause)s",
            cause=figures.declined,
        )
    return message(
        "The verdict, seasons, roses and yields are corrected to the long term with “%(name)s”, "
        "%(first)s to %(last)s. Single years, trends and extremes are as measured.",
        name=figures.reference,
        first=(figures.first or "")[:4],
        last=(figures.last or "")[:4],
    )
