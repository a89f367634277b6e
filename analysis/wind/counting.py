"""The pipeline's first half: all the work that reads every reading. What it leaves is small.

1. `_describe_rows`: what the rows hold as they stand.
2. `_add_history`: steps and trends, and the readings corrected for the steps.
3. `figures.tally`: the corrected readings as counts.
4. `corrected.lengthen`: with a reference, stage 3 again for the record that it lengthens.
5. `recent.count_base_period`: otherwise, stage 3 again for the base period.

A mast is first surveyed into one record. Means have the second stage alone, and a frequency table
is counts already; see `summaries`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime

import numpy as np

from analysis.fitting.counts import Columns, Counts
from analysis.masts.survey import Surveyed
from analysis.wind import caveats, notes
from analysis.wind.corrected import Extended, extend_to_long_term
from analysis.wind.figures import Tally, follows_wander, tally
from analysis.wind.history import Background, History, Readings
from analysis.wind.inputs import Decision, Neighbours, Reference, Site, no_neighbours
from analysis.wind.profiles import Profile
from analysis.wind.recent import CountedBase, count_base_period
from analysis.wind.results import Assessment, Quality
from analysis.wind.summaries import add_trends, assess_means
from analysis.wind.timing import Timing
from stations.flags import Flag
from stations.quality.rules import stray_dates
from stations.records import Frequencies, Mask, Means, Measurements, Record, Times
from windsite.core.messages import Message, message


def at_mast(site: Site, mast: Surveyed) -> Site:
    """Return the site with the top cups' height, and with the measured shear."""
    height, shear = mast.figures.height or site.anemometer_height, mast.figures.shear
    site = replace(site, anemometer_height=height, speed_uncertainty=mast.uncertainty)
    site = replace(site, height_assumed=site.height_assumed and not mast.figures.height)
    if shear.exponent is None:
        return site
    return replace(site, shear_exponent=shear.exponent, shear_uncertainty=shear.uncertainty)


def with_mast(result: Assessment, mast: Surveyed) -> Assessment:
    """The assessment of the mast's record, with the mast's own figures, notes and doubts."""
    result.mast, result.no_verdict = mast.figures, mast.no_wind or result.no_verdict
    result.notes += mast.notes
    caveats.add(result, "mast", mast.doubts)
    return result


@dataclass
class Counted:
    """Serves every profile with the same `Profile.counting`, at any height, with any turbines."""

    facts: Assessment  # as far as the readings fill it in
    site: Site
    years: str = ""  # that have readings, within the period or not
    observed: Counts | None = None  # unweighted and uncorrected
    tally: Tally | None = None
    base: CountedBase | None = None
    extended: Extended | None = None
    background: Background | None = None
    table: Frequencies | None = None
    mast: Surveyed | None = None  # with an empty record


def count(
    measurements: Measurements | Surveyed | None,
    site: Site,
    profile: Profile,
    decisions: Sequence[Decision] = (),
    neighbours: Neighbours = no_neighbours,
    brief: bool = False,
    reference: Reference | None = None,
    background: Background | None = None,
) -> Counted:
    """The measurements of the profile's period, as weighted counts of speeds in m/s.

    With the whole record's `background`, the readings outside the period need not be given.
    """
    if isinstance(measurements, Surveyed):
        record, others = measurements.record, (decisions, neighbours, brief, reference)
        at_top = count(record, at_mast(site, measurements), profile, *others)
        return replace(at_top, mast=replace(measurements, record=record[np.zeros(0, int)]))
    profile = profile.counting
    counted = Counted(Assessment(profile, "none", site.anemometer_height), site)
    facts = counted.facts
    facts.height_assumed = site.height_assumed
    if isinstance(measurements, Record):
        everything = usable(measurements)
        counted.years = background.years if background else notes.runs_of_years(everything.time)
        chosen = _describe_rows(counted, measurements[_within(measurements.time, profile)])
        if len(chosen) and brief:
            counted.tally = tally(facts, Readings.of(chosen, profile), site, neighbours)
        elif len(chosen):
            history = History(everything, profile, decisions, background)
            _count_in_full(counted, history, neighbours, reference)
    elif isinstance(measurements, Means):
        counted.years = notes.runs_of_years(measurements.start[np.isfinite(measurements.speed)])
        _add_means(facts, measurements, decisions)
    else:
        counted.table = measurements
    return counted


def usable(record: Record) -> Record:
    """The readings whose speeds count."""
    return record[record.usable & (record.speed >= 0)]


def _add_means(result: Assessment, given: Means, decisions: Sequence[Decision]) -> None:
    kept = _within(given.start, result.profile) & np.isfinite(given.speed)
    if (stray := stray_dates(given.start) & kept).any():
        result.notes.append(notes.on_stray_means(given.start[stray]))
    kept &= ~stray
    means = Means(given.span, given.start[kept], given.speed[kept])
    _note_span(result, means.start)
    assess_means(result, means, decisions)


def _count_in_full(
    counted: Counted, history: History, neighbours: Neighbours, reference: Reference | None
) -> None:
    facts, site = counted.facts, counted.site
    source, readings, step_caveats = _add_history(facts, history)
    counted.background = whole = history.background
    facts.quality.coverage = readings.timing.coverage
    counted.tally = tally(facts, readings, site, neighbours, whole, True, in_detail=True)
    if reference and counted.tally.can_be_fitted:
        counted.extended = extend_to_long_term(facts, readings, reference, site, neighbours)
    is_corrected = counted.extended and counted.extended.tally
    if facts.profile.has_base_period and not is_corrected:
        counted.base = count_base_period(facts, source, readings, site, neighbours)
    turns = whole.direction_steps
    if counted.base and follows_wander(facts.profile, site) and not whole.is_cut_by(facts.profile):
        # The base period and its σ have answered for the steps.
        first, last = counted.base.first[:7], counted.base.last[:7]
        turns = [turn for turn in turns if first <= turn.last_month_before < last]
    else:
        caveats.add(facts, "steps", step_caveats)
    caveats.add(facts, "vane", caveats.of_vanes(turns))


def _add_history(result: Assessment, history: History) -> tuple[History, Readings, list[Message]]:
    """Gives the history that corrects the period, its corrected readings, and their steps' caveats.

    A period is tested for steps by itself, but has the whole record's corrections and caveats.
    """
    profile, whole = result.profile, history.background
    chosen = _within(history.measured.time, profile)
    own = history
    if history.of_whole or not chosen.all():
        own = History(history.measured[chosen], profile, history.decisions)
    # A study that corrects whatever it detects looked at its own years alone.
    source = own if profile.steps == "detected" else history
    readings = own.readings if source is own else history.readings_of(chosen)

    add_trends(result, own.correction, readings.series)
    first, last = (str(month) for month in own.measured.time[[0, -1]].astype("datetime64[M]"))
    result.direction_steps = [
        step for step in whole.direction_steps if first <= step.last_month_before < last
    ]
    lost = [each for each in whole.lost_calms if str(each.values["month"]) <= last]
    caveats.add(result, "lost_calms", lost)
    series = whole.series if source is history else readings.series
    caveats.add(result, "short_level", caveats.of_level(source.correction, series))
    result.notes += notes.on_steps(source.correction, source.matches_quantiles)
    result.notes += notes.on_vanes(whole.direction_steps)
    steps = caveats.of_unresolved(own.correction) or caveats.of_steps_elsewhere(whole.correction)
    return source, readings, steps


def _describe_rows(counted: Counted, record: Record) -> Record:
    """Fill in what the rows hold as they stand, and return the usable ones."""
    result, kept = counted.facts, usable(record)
    result.quality = _quality(record, len(kept))
    if result.quality.valid:
        result.source = "readings"
        dated = record.flags & Flag.STRAY_DATE.value == 0
        _note_span(result, record.time[~np.isnan(record.speed) & dated])
    if len(kept):
        columns = Columns.of(kept.speed)
        counted.observed = columns.counts(columns.count())[0]
        result.quality.interval_hours = Timing(kept.time).interval_hours
        caveats.add(result, "flagged", caveats.of_quality(result.quality))
    elif result.quality.valid:
        result.no_verdict = message("Every reading failed the checks.")
    return kept


def _quality(record: Record, used: int) -> Quality:
    valid = int(np.count_nonzero(~np.isnan(record.speed)))
    marked = record.flags[record.flags != 0]
    counts = {str(flag.name).lower(): int(np.count_nonzero(marked & flag.value)) for flag in Flag}
    by_check = {name: number for name, number in counts.items() if number}
    return Quality(len(record), valid, valid - used, by_check)


def _within(times: Times, profile: Profile) -> Mask:
    start = np.datetime64(profile.start or date.min)
    return (times >= start) & (times < np.datetime64(profile.end or date.max) + 1)


def _note_span(result: Assessment, times: Times) -> None:
    if len(times):
        result.first, result.last = (
            datetime.fromisoformat(str(time)).replace(tzinfo=UTC) for time in times[[0, -1]]
        )
