"""From corrected readings to their figures, and the evidence that those rest on."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace

import numpy as np

from analysis.fitting import estimators
from analysis.wind import caveats, density, description, night, notes, uncertainty
from analysis.wind.density import replace_outliers
from analysis.wind.directions import Bearings
from analysis.wind.energy_calendar import Cells
from analysis.wind.extremes import return_speeds
from analysis.wind.history import Background, Readings
from analysis.wind.inputs import Neighbours, Site
from analysis.wind.normals import jalali_periods
from analysis.wind.power_curves import PowerCurve
from analysis.wind.profiles import Profile
from analysis.wind.resource import add_resource
from analysis.wind.results import Assessment, WindStatistics, numbers
from analysis.wind.slices import WHOLE, Slicer, Slices, with_speeds
from analysis.wind.steps import level_spread
from analysis.wind.suitability import hours_hotter
from analysis.wind.uncertainty import Evidence

OF_THE_CLIMATE = (
    *("verdict", "whole", "seasons", "months", "fits", "estimator", "fitted_share", "description"),
    *("sectors", "durations", "yields", "uncertainty", "density_source", "extremes"),
)
# The kinds of caveat that go with those figures.
JUDGED_AGAIN = {"speeds", "provisional", "provisional_record", "daytime", "sheltered", "hours"}
JUDGED_AGAIN |= {"fit", "elevation", "surroundings"}


@dataclass(frozen=True)
class Tally:
    """Some readings as counts, and all else that their figures need."""

    facts: Assessment
    site: Site
    slices: Slices
    evidence: Evidence
    provisional: bool
    details: WindStatistics | None  # the parts that need the readings themselves
    cells: Cells | None

    @property
    def can_be_fitted(self) -> bool:
        return bool(np.isfinite(estimators.fit("moments", self.slices.counts[[WHOLE]].windy)).all())


def figures(counted: Tally, profile: Profile, turbines: Sequence[PowerCurve] = ()) -> Assessment:
    """The fits, indicators, verdict and yields, in a copy of the facts."""
    result = replace(deepcopy(counted.facts), profile=profile)
    others = counted.evidence, turbines, counted.provisional, counted.cells
    add_resource(result, counted.slices, counted.site, *others)
    if counted.details:
        details = {name: part for name, part in vars(counted.details).items() if part}
        result.description = replace(result.description, **deepcopy(details))
    return result


def take_climate(result: Assessment, other: Assessment) -> None:
    """Give a result the verdict, seasons, roses and yields of another, with their caveats.

    The record's own figures stay as measured: its span, years, trend, steps and storms.
    """
    other.description.monthly_variation = result.description.monthly_variation
    kept = zip(result.caveat_kinds, result.caveats, strict=True)
    caveat_pairs = [(kind, caveat) for kind, caveat in kept if kind not in JUDGED_AGAIN]
    caveat_pairs += zip(other.caveat_kinds, other.caveats, strict=True)
    for name in OF_THE_CLIMATE:
        setattr(result, name, getattr(other, name))
    result.caveats, result.caveat_kinds = [], []
    for kind, caveat in caveat_pairs:
        caveats.add(result, kind, [caveat])


def tally(
    result: Assessment,
    readings: Readings,
    site: Site,
    neighbours: Neighbours,
    whole: Background | None = None,
    single_years: bool = False,
    in_detail: bool = False,
    corrected: Evidence | None = None,
) -> Tally:
    """Count the readings for the verdict and the seasons.

    `whole` is of the record that they are all or part of, and lends its doubts. `single_years` adds
    each year and its storm, and `in_detail` the daily cycle, the heat and more roses. Readings that
    a reference has lengthened come with their own evidence, as `corrected`.
    """
    profile, record, columns = result.profile, readings.record, readings.columns
    result.quality.daytime_only = readings.daytime_only
    slicer = Slicer(readings.timing, profile.balanced, columns.reading_speeds, single_years)
    bearings = Bearings.of(np.where(record.has_direction, record.direction, np.nan))
    air = None
    temperature, replaced = replace_outliers(record.temperature, readings.timing)
    result.notes += notes.on_temperatures(replaced, len(record))
    if profile.density == "site":
        result.density_source, air = density.of_readings(
            record.pressure, temperature, site.elevation
        )
        if doubted := density.doubted_pressure(record.pressure, site.elevation):
            result.notes.append(notes.on_pressures(*doubted))
    slices = slicer.slices(columns, bearings, air, every_rose=profile.height_law == "atlas")
    if readings.daytime_only:
        slices = _correct_night(result, slices, readings, neighbours)
    if single_years:
        _add_return_speeds(result, slices, readings)
        result.jalali_months = jalali_periods(
            readings.timing, record.speed, result.night_correction
        )
    else:
        slices = slices.without_years()

    provisional = readings.why_provisional
    caveats.add(result, "provisional", provisional)
    evidence = corrected or _evidence(result, readings, site, whole)
    if site.speed_uncertainty:
        shear = min(site.shear_uncertainty or evidence.shear, evidence.shear)
        evidence = replace(evidence, measurement=site.speed_uncertainty, shear=shear)
    if whole and whole.doubt and evidence.from_provisional_record and not provisional:
        caveats.add(result, "provisional_record", [whole.doubt])
    details, cells = None, None
    if in_detail:
        seen = readings.timing.schedule.mean() if readings.daytime_only else 1
        result.extremes.hours_hotter = hours_hotter(temperature, slicer.weights, seen)
        cycle = (readings.timing, columns, slicer.weights, site.utc_offset)
        cells = Cells.of(*cycle, temperature if result.extremes.hours_hotter else None, seen)
        details = WindStatistics(
            hours=description.daily_cycle(*cycle),
            daytime_percentiles=description.daytime_percentiles(*cycle),
            other_roses=description.other_roses(
                slices.counts[WHOLE], columns, bearings, slicer.weights
            ),
        )
    if single_years:
        variation = numbers(readings.series.monthly_variation)
        details = replace(details or WindStatistics(), monthly_variation=variation)
    return Tally(result, site, slices, evidence, bool(provisional), details, cells)


def follows_wander(profile: Profile, site: Site) -> bool:
    """Return whether a record has a base period and its σ. A mast, like a study, is taken whole."""
    return profile.has_base_period and not site.speed_uncertainty


def _evidence(
    result: Assessment, readings: Readings, site: Site, whole: Background | None
) -> Evidence:
    """A period that a reader chose never has better evidence than the record that it is from."""
    years, wanders = readings.timing.years_seen, follows_wander(result.profile, site)
    is_base_period = wanders and whole and not whole.is_cut_by(result.profile)
    inherited = None if is_base_period else whole
    spreads = []
    if readings.daytime_only or (inherited and inherited.daytime_only):
        is_all = inherited is None or len(readings.record) == inherited.readings
        borrowed = result.night_correction and is_all
        spreads.append(uncertainty.NIGHT_BORROWED if borrowed else uncertainty.NIGHT_UNSEEN)
    if whole is None:
        provisional = bool(readings.why_provisional)
        return Evidence(years, readings.series.annual_means, tuple(spreads), provisional)
    if not wanders:
        spreads.append(level_spread(whole.series, whole.correction.unresolved))
    return Evidence(
        min(years, whole.years_of_level),
        whole.series.annual_means,
        tuple(spreads),
        from_provisional_record=bool(inherited and inherited.doubt),
        wander=whole.wander if wanders else None,
    )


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
