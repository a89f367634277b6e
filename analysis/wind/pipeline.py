"""The one pipeline: a station's measurements and a profile in, an `Assessment` out."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, date, datetime

import numpy as np

from analysis.wind import caveats, density, description, night, uncertainty
from analysis.wind.counts import Columns
from analysis.wind.directions import Bearings
from analysis.wind.extremes import return_speeds
from analysis.wind.inputs import Neighbours, Site, StepDecision
from analysis.wind.plain import numbers
from analysis.wind.power_curves import PowerCurve
from analysis.wind.profiles import RECOMMENDED, Profile
from analysis.wind.resource import add_resource
from analysis.wind.results import Assessment, Quality
from analysis.wind.series import MonthlySeries
from analysis.wind.slices import WHOLE, Slicer, Slices, with_speeds
from analysis.wind.steps import correct_steps, level_spread
from analysis.wind.summaries import add_history, assess_means, assess_table
from analysis.wind.timing import Timing
from stations.messages import message
from stations.quality.flags import Flag
from stations.records import Floats, Frequencies, Mask, Means, Measurements, Record, Times

UNDESCRIBED = Site()
LEAST_MEASURED = 0.5  # of the readings, for their density to stand for the others


def assess(
    measurements: Measurements | None,
    site: Site = UNDESCRIBED,
    profile: Profile = RECOMMENDED,
    turbines: Sequence[PowerCurve] = (),
    decisions: Sequence[StepDecision] = (),
    neighbours: Neighbours = dict,
    brief: bool = False,
) -> Assessment:
    """Everything that the measurements support, within the profile's period.

    Under any profile but the recommended one, its verdict is worked out too, to stand beside.
    `brief` is for simulated readings: it leaves out that, the steps, the trends and single years.
    """
    result = Assessment(profile, "none", site.anemometer_height)
    if isinstance(measurements, Record):
        record = measurements[_within(measurements.time, profile)]
        _assess_readings(result, record, site, turbines, None if brief else decisions, neighbours)
    elif isinstance(measurements, Means):
        kept = _within(measurements.start, profile) & np.isfinite(measurements.speed)
        means = Means(measurements.span, measurements.start[kept], measurements.speed[kept])
        _note_span(result, means.start)
        assess_means(result, means, decisions)
    elif isinstance(measurements, Frequencies):
        assess_table(result, measurements, site, turbines)

    if result.verdict is None:
        result.no_verdict = result.no_verdict or message("There are no readings to assess.")
    elif profile.key != RECOMMENDED.key and not brief:
        height = profile.assessment_height
        beside = replace(
            RECOMMENDED,
            heights=(height,),
            assessment_height=height,
            start=profile.start,
            end=profile.end,
        )
        result.recommended = assess(measurements, site, beside, (), decisions, neighbours).verdict
    return result


def step_corrected(record: Record, profile: Profile, decisions: Sequence[StepDecision]) -> Record:
    """The usable readings, with the steps that the profile corrects taken out."""
    record = record[record.usable]
    if not len(record):
        return record
    timing = Timing(record.time)
    series = MonthlySeries.of_readings(timing, record.speed, profile.balanced)
    factors = correct_steps(series, profile.steps, decisions).by_month
    return replace(record, speed=record.speed * factors[timing.month])


def _assess_readings(
    result: Assessment,
    record: Record,
    site: Site,
    turbines: Sequence[PowerCurve],
    decisions: Sequence[StepDecision] | None,
    neighbours: Neighbours,
) -> None:
    """With no `decisions` the assessment is brief."""
    profile, usable = result.profile, record.usable & (record.speed >= 0)
    result.quality = _quality(record, usable)
    if result.quality.valid:
        result.source = "readings"
        _note_span(result, record.time[~np.isnan(record.speed)])
    if not usable.any():
        if result.quality.valid:
            result.no_verdict = message("Every reading failed the checks.")
        return
    record = record[usable]
    timing, columns = Timing(record.time), Columns.of(record.speed)
    result.observed = description.observed(columns.counts(columns.count())[0], profile.cut_in)
    result.quality.interval_hours = timing.interval_hours
    result.quality.daytime_only = timing.lacks_part_of_day
    if result.quality.daytime_only:
        # The odd night must not be counted and then corrected for as well.
        record = record[timing.schedule[timing.slot]]
        timing, columns = Timing(record.time), Columns.of(record.speed)
    slicer = Slicer(timing, profile.balanced, record.speed)

    series = MonthlySeries.of_readings(timing, record.speed, profile.balanced)
    doubts = []
    if decisions is not None:
        correction = add_history(result, series, decisions)
        series = series.scaled(correction.by_month)
        columns = columns.scaled(correction.factors, correction.segment[timing.month])
        doubts = [level_spread(series, correction.unresolved)] if correction.unresolved else []

    bearings = Bearings.of(np.where(record.has_direction, record.direction, np.nan))
    air = _measured_density(record, site) if profile.density == "site" else None
    slices = slicer.slices(columns, bearings, air, every_rose=profile.height_law == "atlas")
    if result.quality.daytime_only:
        slices = _correct_night(result, slices, timing, columns, neighbours)
        doubts.append(
            uncertainty.NIGHT_BORROWED if result.night_correction else uncertainty.NIGHT_UNSEEN
        )

    coverage = float(slices.coverage[WHOLE])
    months_seen = int(timing.months_seen.sum())
    provisional = caveats.why_provisional(timing.days, months_seen, coverage)
    result.caveats = provisional + result.caveats + caveats.of_quality(result.quality)
    years = timing.days / 365.25 * coverage
    evidence = uncertainty.Evidence(years, series.annual_means, tuple(doubts))
    if decisions is None:
        add_resource(result, slices.without_years(), site, evidence, turbines, bool(provisional))
        return
    add_resource(result, slices, site, evidence, turbines, bool(provisional))

    cycle = (timing, columns, slicer.weights, site.utc_offset)
    result.description.hours = description.daily_cycle(*cycle)
    result.description.daytime_percentiles = description.daytime_percentiles(*cycle)
    result.description.monthly_variation = numbers(series.monthly_variation)
    _add_return_speeds(result, slices, timing, columns)


def _correct_night(
    result: Assessment, slices: Slices, timing: Timing, columns: Columns, neighbours: Neighbours
) -> Slices:
    if result.profile.night_correction:
        result.night_correction = night.find_donor(timing, columns.reading_speeds, neighbours())
    result.caveats.insert(0, caveats.of_night(result.night_correction))
    if result.night_correction is None:
        return slices
    whole = slices.counts[[WHOLE]]
    return with_speeds(slices, night.corrected(columns, whole, result.night_correction))


def _add_return_speeds(
    result: Assessment, slices: Slices, timing: Timing, columns: Columns
) -> None:
    """A year with much missing has probably missed its storm, so it gives no maximum."""
    seen = slices.counts.weights[slices.year_rows] > 0
    complete = slices.coverage[slices.year_rows] >= caveats.LEAST_COVERAGE
    years, maxima = timing.years[complete], (seen * columns.speeds).max(axis=1)[complete]
    result.extremes.annual_maxima = list(zip(years.tolist(), maxima.tolist(), strict=True))
    result.extremes.return_speeds = return_speeds(maxima)


def _measured_density(record: Record, site: Site) -> Floats | None:
    """Each reading's own where it has one; the standard atmosphere fills in the rest."""
    air = density.measured(record.pressure, record.temperature, site.elevation)
    known = np.isfinite(air)
    if site.elevation is not None and known.any():
        return np.where(known, air, density.standard_atmosphere(site.elevation))
    return np.where(known, air, air[known].mean()) if known.mean() >= LEAST_MEASURED else None


def _quality(record: Record, usable: Mask) -> Quality:
    valid = int(np.count_nonzero(~np.isnan(record.speed)))
    marked = record.flags[record.flags != 0]
    counts = {str(flag.name).lower(): int(np.count_nonzero(marked & flag.value)) for flag in Flag}
    by_check = {name: count for name, count in counts.items() if count}
    return Quality(len(record), valid, valid - int(np.count_nonzero(usable)), by_check)


def _within(times: Times, profile: Profile) -> Mask:
    start = np.datetime64(profile.start or date.min)
    return (times >= start) & (times < np.datetime64(profile.end or date.max) + 1)


def _note_span(result: Assessment, times: Times) -> None:
    if len(times):
        result.first, result.last = (
            datetime.fromisoformat(str(time)).replace(tzinfo=UTC) for time in times[[0, -1]]
        )
