"""A farm's wind from a station, a mast or a frequency table, just as the pipeline counts it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from analysis.farms.readings import HubReadings, WindReadings
from analysis.farms.wind import FarmWind, no_directions
from analysis.fitting.counts import Columns, Counts
from analysis.masts.survey import Surveyed
from analysis.wind.base_period import base_months
from analysis.wind.counting import Counted, count, usable
from analysis.wind.density import replace_outliers
from analysis.wind.directions import FEWEST_DIRECTED, Bearings
from analysis.wind.distributions import chosen_height_law
from analysis.wind.figures import Tally
from analysis.wind.heights import DEFAULT_SHEAR
from analysis.wind.history import History, Readings
from analysis.wind.inputs import Decision, Neighbours, Reference, Site, no_neighbours
from analysis.wind.long_term import compare
from analysis.wind.periods import air_density
from analysis.wind.pipeline import conclude
from analysis.wind.power_curves import PowerCurve
from analysis.wind.profiles import RECOMMENDED
from analysis.wind.results import Assessment, Uncertainty
from analysis.wind.slices import MONTH_ROWS, WHOLE, Slicer, Slices
from analysis.wind.timing import Timing
from analysis.wind.uncertainty import USUAL_WANDER, Evidence, uncertainty
from stations.records import Floats, Frequencies, Measurements, Record
from windsite.core.messages import Message, Refusal, message

# Caveats about the verdict's hours and the Weibull fit, neither of which a farm's yield uses.
NOT_OF_YIELD = ("hours", "windy_hours", "fit")


def station_wind(
    name: str,
    measurements: Measurements | Surveyed | None,
    site: Site,
    turbine: PowerCurve,
    decisions: Sequence[Decision] = (),
    neighbours: Neighbours = no_neighbours,
    reference: Reference | None = None,
    *,
    counted: Counted | None = None,
    density: float | None = None,
) -> FarmWind:
    """Return the wind at a turbine's hub, such that the turbine alone has the station's own yield.

    The arguments are those of `pipeline.assess`, under the recommended profile. `counted` is their
    count, if the caller has it. A `density`, in kg/m³, replaces the site's.
    """
    counted = counted or count(
        measurements, site, RECOMMENDED, decisions, neighbours, reference=reference
    )
    period = counted.facts.profile
    result = conclude(counted, RECOMMENDED.within(period.start, period.end), [turbine])
    record = measurements.record if isinstance(measurements, Surveyed) else measurements
    # A table is counted already, and needs no Weibull fit.
    if counted.table and result.observed.calm_share is not None:
        wind = _of_table(name, counted.table, counted.site, result, turbine.hub_height)
    elif result.verdict and isinstance(record, Record):
        wind = _of_readings(name, record, counted, result, decisions, reference)
    else:
        raise Refusal("%(file)s: %(cause)s", file=name, cause=result.no_verdict or "")

    left_out = (*NOT_OF_YIELD, "elevation") if density else NOT_OF_YIELD
    kinds = zip(result.caveat_kinds, result.caveats, strict=True)
    wind = replace(wind, caveats=tuple(caveat for kind, caveat in kinds if kind not in left_out))
    if own := result.best_yield:
        wind = replace(wind, fifty_year_speed=own.fifty_year_speed, sheltered=own.sheltered)
    if density:
        readings = wind.readings and replace(wind.readings, air=np.full(12, density))
        wind = replace(wind, air_density=density, readings=readings)
    return wind


def _of_table(
    name: str, table: Frequencies, site: Site, result: Assessment, height: float
) -> FarmWind:
    slices = Slices.of_table(table, calms=0)
    if slices.by_sector is None:
        raise no_directions(name)
    counts = replace(slices.counts, weights=slices.by_sector[WHOLE]).windy
    if not counts.weights.any():
        raise Refusal("%(file)s: %(cause)s", file=name, cause=result.no_verdict or "")
    shares = counts.weights / counts.weights.sum() * (1 - (result.observed.calm_share or 0))
    site = replace(site, anemometer_height=result.anemometer_height)
    evidence = Evidence(table.years or 1, np.array([]), wander=USUAL_WANDER)
    source = message(
        "%(name)s, a frequency table of %(sectors)d sectors at %(height)s",
        name=name,
        sectors=len(shares),
        height=_height(result),
    )
    air = float(air_density(slices, RECOMMENDED, site)[1][WHOLE])
    spread = uncertainty(evidence, site.anemometer_height, height)
    return _at_hub(source, replace(counts, weights=shares), site, height, air, spread)


def _of_readings(
    name: str,
    record: Record,
    counted: Counted,
    result: Assessment,
    decisions: Sequence[Decision],
    reference: Reference | None,
) -> FarmWind:
    history = History(usable(record), counted.facts.profile, decisions)
    if counted.background and not history.matches_quantiles:
        history = replace(history, of_whole=counted.background)
    tally, readings = _climate_readings(history, counted, reference)
    counts, site = tally.slices.counts, counted.site
    # The tally's speeds are corrected for any missing nights.
    columns = replace(readings.columns, speeds=counts.speeds, widths=counts.widths)
    weights = Slicer(readings.timing, True, readings.columns.reading_speeds).weights
    windy = weights * (columns.reading_speeds > 0)
    if windy[readings.record.has_direction].sum() < FEWEST_DIRECTED * windy.sum():
        raise no_directions(name)
    climate = HubReadings(readings.timing, columns, _bearings(readings.record), weights)

    own, air = result.yields[0], air_density(tally.slices, RECOMMENDED, site)[1]
    by_sector = replace(counts, weights=climate.shares).windy
    source = _source(name, result)
    wind = _at_hub(source, by_sector, site, own.hub_height, float(air[WHOLE]), own.uncertainty)

    factor = 1 / wind.speed_up(site.anemometer_height)
    whole = history.corrected
    timing, speeds = Timing(whole.time), Columns.of(whole.speed)
    if tally.facts.night_correction:
        speeds = _corrected_like(speeds, readings.columns, columns)
    assert tally.cells
    return replace(
        wind,
        readings=WindReadings(
            replace(climate, columns=_faster(columns, factor)),
            tally.cells,
            HubReadings(timing, _faster(speeds, factor), _bearings(whole), timing.share),
            replace_outliers(whole.temperature, timing)[0],
            np.nan_to_num(air[MONTH_ROWS], nan=air[WHOLE]),
            site.utc_offset,
            is_southern=(site.latitude or 0) < 0,
        ),
    )


def _climate_readings(
    history: History, counted: Counted, reference: Reference | None
) -> tuple[Tally, Readings]:
    """The tally that the station's yields come from, and its readings, which it does not keep."""
    profile, time = history.profile, history.measured.time
    after_end = np.datetime64(profile.end or date.max) + 1
    chosen = (time >= np.datetime64(profile.start or date.min)) & (time < after_end)
    readings = history.readings_of(chosen)
    if counted.extended and counted.extended.tally:
        assert reference
        known = replace(reference, record=reference.record[reference.record.time < after_end])
        extended = compare(readings, known, []).record
        assert extended
        return counted.extended.tally, Readings.of(extended, profile)
    if counted.base and counted.base.tally:
        base = base_months(readings.levels, history.decisions).holds(time)
        return counted.base.tally, history.readings_of(base & (time <= readings.record.time[-1]))
    assert counted.tally
    return counted.tally, readings


def _at_hub(
    source: Message, counts: Counts, site: Site, height: float, air: float, spread: Uncertainty
) -> FarmWind:
    """Carry counts from the anemometer to a height, by the pipeline's law, and say so."""
    shear = DEFAULT_SHEAR if site.shear_exponent is None else site.shear_exponent
    roughness = site.roughness if chosen_height_law(RECOMMENDED, site) == "logarithmic" else None
    measured_at = site.anemometer_height
    wind = FarmWind(source, measured_at, counts, air, spread, shear=shear, roughness=roughness)
    if height == measured_at:
        return replace(wind, height=height)
    factor = wind.speed_up(height)
    law = message("the power law with an exponent of %(shear).3f", shear=shear)
    if roughness:
        law = message("the logarithmic law with a roughness of %(z0)g m", z0=roughness)
    note = message(
        "The wind at %(measured)g m was carried to the hub at %(hub)g m by %(law)s, which "
        "multiplies its speeds by %(factor).3f.",
        measured=measured_at,
        hub=height,
        law=law,
        factor=factor,
    )
    counts = replace(counts, speeds=counts.speeds * factor, widths=counts.widths * factor)
    return replace(wind, height=height, counts=counts, notes=(note,))


def _source(name: str, result: Assessment) -> Message:
    base = result.base_period
    assert base
    if result.long_term and result.long_term.applied:
        return message(
            "%(name)s at %(height)s, corrected to the long term with “%(reference)s”, %(first)s "
            "to %(last)s",
            name=name,
            height=_height(result),
            reference=result.long_term.reference,
            first=base.first[:4],
            last=base.last[:4],
        )
    first, last = base.first[:4], base.last[:4]
    return message(
        "%(name)s, readings of %(years)s at %(height)s",
        name=name,
        years=first if first == last else message("%(first)s to %(last)s", first=first, last=last),
        height=_height(result),
    )


def _height(result: Assessment) -> Message:
    if result.height_assumed:
        return message("%(height)g m (height assumed)", height=result.anemometer_height)
    return message("%(height)g m", height=result.anemometer_height)


def _bearings(record: Record) -> Bearings:
    return Bearings.of(np.where(record.has_direction, record.direction, np.nan))


def _faster(columns: Columns, factor: float | Floats) -> Columns:
    return replace(columns, speeds=columns.speeds * factor, widths=columns.widths * factor)


def _corrected_like(columns: Columns, before: Columns, after: Columns) -> Columns:
    """Apply to other speeds the correction that turned `before` into `after`."""
    windy = before.speeds > 0
    ratios = after.speeds[windy] / before.speeds[windy]
    return _faster(columns, np.interp(columns.speeds, before.speeds[windy], ratios))
