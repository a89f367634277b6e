"""From corrected readings to their figures, and the evidence that those rest on."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.wind import caveats, density, description, night, notes, uncertainty
from analysis.wind.directions import Bearings
from analysis.wind.energy_calendar import Cells
from analysis.wind.extremes import return_speeds
from analysis.wind.history import History, Readings
from analysis.wind.inputs import Neighbours, Site
from analysis.wind.plain import numbers
from analysis.wind.power_curves import PowerCurve
from analysis.wind.resource import add_resource
from analysis.wind.results import Assessment
from analysis.wind.slices import WHOLE, Slicer, Slices, with_speeds
from analysis.wind.steps import level_spread
from analysis.wind.suitability import hours_hotter
from analysis.wind.temperatures import believable
from analysis.wind.timing import Timing
from analysis.wind.uncertainty import Evidence
from windsite.core.messages import Message


def add_figures(
    result: Assessment,
    readings: Readings,
    site: Site,
    neighbours: Neighbours,
    turbines: Sequence[PowerCurve],
    whole: History | None = None,
    in_full: bool = False,
    corrected: Evidence | None = None,
) -> None:
    """`whole` is the record that the readings are all or part of, and lends them its caveats.

    `in_full` adds single years, the daily cycle and the extremes to the verdict and the seasons.
    Readings that a reference has lengthened are `corrected`, and have no storms of their own.
    """
    profile, record, columns = result.profile, readings.record, readings.columns
    result.quality.daytime_only = readings.daytime_only
    slicer = Slicer(readings.timing, profile.balanced, columns.reading_speeds)
    bearings = Bearings.of(np.where(record.has_direction, record.direction, np.nan))
    air = None
    temperature, replaced = believable(record.temperature, readings.timing)
    result.notes += notes.on_temperatures(replaced, len(record))
    if profile.density == "site":
        result.density_source, air = density.of_readings(
            record.pressure, temperature, site.elevation
        )
    slices = slicer.slices(columns, bearings, air, every_rose=profile.height_law == "atlas")
    if readings.daytime_only:
        slices = _correct_night(result, slices, readings, neighbours)
    if not in_full:
        slices = slices.without_years()

    provisional = _why_provisional(readings.timing)
    caveats.add(result, "provisional", provisional)
    evidence = corrected or _evidence(result, readings, whole)
    if site.speed_uncertainty:
        shear = min(site.shear_uncertainty or evidence.shear, evidence.shear)
        evidence = replace(evidence, measurement=site.speed_uncertainty, shear=shear)
    if evidence.from_provisional_record and not provisional:
        caveats.add(result, "provisional_record", [caveats.of_provisional_record()])
    cells = None
    if in_full:
        if corrected is None:
            _add_return_speeds(result, slices, readings)
        seen = readings.timing.schedule.mean() if readings.daytime_only else 1
        result.extremes.hours_hotter = hours_hotter(temperature, slicer.weights, seen)
        cells = Cells(readings.timing, columns, slicer.weights, site.utc_offset)
    add_resource(result, slices, site, evidence, turbines, bool(provisional), cells)
    if in_full:
        cycle = (readings.timing, columns, slicer.weights, site.utc_offset)
        result.description.hours = description.daily_cycle(*cycle)
        result.description.daytime_percentiles = description.daytime_percentiles(*cycle)
        result.description.monthly_variation = numbers(readings.series.monthly_variation)
        caveats.add(result, "calm_nights", caveats.of_calm_nights(result))


def _why_provisional(timing: Timing) -> list[Message]:
    return caveats.why_provisional(timing.days, int(timing.months_seen.sum()), timing.coverage)


def _evidence(result: Assessment, readings: Readings, whole: History | None) -> Evidence:
    """Never better for a part of a record than for all of it."""
    record = whole.readings if whole else readings
    spreads, years = [], readings.timing.years_seen
    if readings.daytime_only or record.daytime_only:
        borrowed = result.night_correction and len(readings.record) == len(record.record)
        spreads.append(uncertainty.NIGHT_BORROWED if borrowed else uncertainty.NIGHT_UNSEEN)
    if whole:
        spreads.append(level_spread(record.series, whole.correction.unresolved))
        years = min(years, whole.years_of_level)
    provisional = bool(_why_provisional(record.timing))
    return Evidence(years, record.series.annual_means, tuple(spreads), provisional)


def _correct_night(
    result: Assessment, slices: Slices, readings: Readings, neighbours: Neighbours
) -> Slices:
    columns = readings.columns
    if result.profile.night_correction:
        speed = columns.reading_speeds
        result.night_correction = night.find_donor(readings.timing, speed, neighbours())
    caveats.add(result, "daytime", [caveats.of_night(result.night_correction)])
    if result.night_correction is None:
        return slices
    whole = slices.counts[[WHOLE]]
    return with_speeds(slices, night.corrected(columns, whole, result.night_correction))


def _add_return_speeds(result: Assessment, slices: Slices, readings: Readings) -> None:
    """A year with much missing has probably missed its storm, so it gives no maximum."""
    seen = slices.counts.weights[slices.year_rows] > 0
    complete = slices.coverage[slices.year_rows] >= caveats.LEAST_COVERAGE
    years = readings.timing.years[complete]
    maxima = (seen * readings.columns.speeds).max(axis=1)[complete]
    result.extremes.annual_maxima = list(zip(years.tolist(), maxima.tolist(), strict=True))
    result.extremes.return_speeds = return_speeds(maxima)
