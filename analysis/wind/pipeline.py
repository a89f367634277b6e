"""The one pipeline: a station's measurements and a profile in, an `Assessment` out.

Readings pass through five stages, each of which fills in its part of the result:

1. `_describe_rows`: what the rows hold as they stand.
2. `_add_history`: steps and trends, and the readings corrected for the steps.
3. `figures.add_figures`: counts, fits, indicators, the verdict and the yields.
4. `_add_latest_period`: stage 3 again, for the readings since the last unresolved step.
5. `corrected.add_long_term`: with a reference, stage 3 again for the record that it lengthens.

A mast is first surveyed into one record. Means have the second stage alone, and frequency tables
the third; see `summaries`.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, date, datetime

import numpy as np

from analysis.fitting.counts import Columns
from analysis.masts.survey import Surveyed
from analysis.wind import caveats, description, notes
from analysis.wind.calms import vanished_calms
from analysis.wind.corrected import add_long_term
from analysis.wind.figures import add_figures
from analysis.wind.history import History, Readings
from analysis.wind.inputs import Decision, Neighbours, Reference, Site, no_neighbours
from analysis.wind.masts import at_mast, with_mast
from analysis.wind.power_curves import PowerCurve
from analysis.wind.profiles import RECOMMENDED, Profile
from analysis.wind.results import Assessment, LatestPeriod, Quality
from analysis.wind.summaries import add_trends, assess_means, assess_table
from analysis.wind.timing import Timing
from stations.flags import Flag
from stations.quality.dates import stray_dates
from stations.records import Frequencies, Mask, Means, Measurements, Record, Times
from windsite.core.messages import message

UNDESCRIBED = Site()


def assess(
    measurements: Measurements | Surveyed | None,
    site: Site = UNDESCRIBED,
    profile: Profile = RECOMMENDED,
    turbines: Sequence[PowerCurve] = (),
    decisions: Sequence[Decision] = (),
    neighbours: Neighbours = no_neighbours,
    brief: bool = False,
    reference: Reference | None = None,
) -> Assessment:
    """Everything that the measurements support, within the profile's period.

    Under any profile but the recommended one, its verdict is worked out too, to stand beside.
    `brief` is for simulated readings: it leaves out that, the steps, the trends and single years.
    """
    if isinstance(measurements, Surveyed):
        at_top = at_mast(site, measurements)
        others = turbines, decisions, neighbours, brief, reference
        return with_mast(assess(measurements.record, at_top, profile, *others), measurements)
    result = Assessment(profile, "none", site.anemometer_height)
    if isinstance(measurements, Record):
        usable = _describe_rows(result, measurements[_within(measurements.time, profile)])
        if len(usable) and brief:
            add_figures(result, Readings.of(usable, profile), site, neighbours, turbines)
        elif len(usable):
            whole = History(measurements[_usable(measurements)], profile, decisions)
            source, readings = _add_history(result, whole)
            add_figures(result, readings, site, neighbours, turbines, whole, in_full=True)
            _add_latest_period(result, source, whole, site, neighbours)
            if reference:
                add_long_term(result, readings, reference, site, neighbours, turbines)
    elif isinstance(measurements, Means):
        kept = _within(measurements.start, profile) & np.isfinite(measurements.speed)
        if (stray := stray_dates(measurements.start) & kept).any():
            result.notes.append(notes.on_stray_means(measurements.start[stray]))
        kept &= ~stray
        means = Means(measurements.span, measurements.start[kept], measurements.speed[kept])
        _note_span(result, means.start)
        assess_means(result, means, decisions)
    elif isinstance(measurements, Frequencies):
        assess_table(result, measurements, site, turbines)

    if result.verdict is None:
        result.no_verdict = result.no_verdict or message("There are no readings to assess.")
        return result
    if profile.key != RECOMMENDED.key and not brief:
        height = profile.assessment_height
        beside = replace(
            RECOMMENDED,
            heights=(height,),
            assessment_height=height,
            start=profile.start,
            end=profile.end,
        )
        ours = assess(measurements, site, beside, (), decisions, neighbours, reference=reference)
        result.recommended = ours.verdict
    caveats.add(result, "windy_hours", caveats.of_windy_hours(result))
    return result


def step_corrected(record: Record, profile: Profile, decisions: Sequence[Decision]) -> Record:
    """The usable readings, with the steps that the profile corrects taken out."""
    record = record[_usable(record)]
    return History(record, profile, decisions).corrected if len(record) else record


def _add_history(result: Assessment, whole: History) -> tuple[History, Readings]:
    """Gives the history that corrects the period, and the period's readings once corrected.

    A period is tested for steps by itself, but has the whole record's corrections and caveats.
    """
    profile = result.profile
    chosen = _within(whole.measured.time, profile)
    own = whole if chosen.all() else replace(whole, measured=whole.measured[chosen])
    # A study that corrects whatever it detects looked at its own years alone.
    source = own if profile.steps == "detected" else whole
    readings = own.readings if source is own else whole.readings_of(chosen)

    add_trends(result, own.correction, readings.series)
    first, last = (str(month) for month in own.measured.time[[0, -1]].astype("datetime64[M]"))
    result.direction_steps = [
        step for step in whole.direction_steps if first <= step.last_month_before < last
    ]
    caveats.add(result, "vane", caveats.of_vanes(whole.direction_steps))
    calms = vanished_calms(whole.as_measured.timing, whole.measured.speed)
    caveats.add(result, "lost_calms", [each for each in calms if str(each.values["month"]) <= last])
    if own is not whole and not own.correction.unresolved:
        caveats.add(result, "steps", caveats.of_steps_elsewhere(whole.correction))
    caveats.add(result, "short_level", caveats.of_level(source.correction, source.readings.series))
    result.notes += notes.on_steps(source.correction, source.matches_quantiles)
    result.notes += notes.on_vanes(whole.direction_steps)
    return source, readings


def _add_latest_period(
    result: Assessment, source: History, whole: History, site: Site, neighbours: Neighbours
) -> None:
    unresolved = [step for step in result.steps if step.unresolved]
    if not (result.verdict and unresolved):
        return
    time, change = source.measured.time, np.datetime64(unresolved[-1].last_month_before) + 1
    since = source.readings_of(_within(time, result.profile) & (time >= change))
    latest = Assessment(result.profile, result.source, site.anemometer_height)
    add_figures(latest, since, site, neighbours, (), whole)
    if latest.verdict:
        day = str(since.record.time[0].astype("datetime64[D]"))
        result.verdict.latest_period = LatestPeriod(day, latest.verdict)


def _describe_rows(result: Assessment, record: Record) -> Record:
    """Fill in what the rows hold as they stand, and return the usable ones."""
    usable = record[_usable(record)]
    result.quality = _quality(record, len(usable))
    if result.quality.valid:
        result.source = "readings"
        dated = record.flags & Flag.STRAY_DATE.value == 0
        _note_span(result, record.time[~np.isnan(record.speed) & dated])
    if len(usable):
        columns = Columns.of(usable.speed)
        counts = columns.counts(columns.count())[0]
        result.observed = description.observed(counts, result.profile.cut_in)
        result.quality.interval_hours = Timing(usable.time).interval_hours
        caveats.add(result, "flagged", caveats.of_quality(result.quality))
    elif result.quality.valid:
        result.no_verdict = message("Every reading failed the checks.")
    return usable


def _usable(record: Record) -> Mask:
    return record.usable & (record.speed >= 0)


def _quality(record: Record, usable: int) -> Quality:
    valid = int(np.count_nonzero(~np.isnan(record.speed)))
    marked = record.flags[record.flags != 0]
    counts = {str(flag.name).lower(): int(np.count_nonzero(marked & flag.value)) for flag in Flag}
    by_check = {name: count for name, count in counts.items() if count}
    return Quality(len(record), valid, valid - usable, by_check)


def _within(times: Times, profile: Profile) -> Mask:
    start = np.datetime64(profile.start or date.min)
    return (times >= start) & (times < np.datetime64(profile.end or date.max) + 1)


def _note_span(result: Assessment, times: Times) -> None:
    if len(times):
        result.first, result.last = (
            datetime.fromisoformat(str(time)).replace(tzinfo=UTC) for time in times[[0, -1]]
        )
