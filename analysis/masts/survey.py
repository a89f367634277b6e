"""From a logger's columns to one record of the wind at the top of the mast, and its figures."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from analysis.masts import levels, remarks
from analysis.masts.calibration import SensorSeries, calibrated
from analysis.masts.cleaning import ODD, clean
from analysis.masts.conditions import shear, turbulence
from analysis.masts.levels import Combined
from analysis.masts.results import Level, MastFigures, SensorFigures, Turbulence
from stations.quality.rules import stray_dates
from stations.records import Floats, Record, Times
from stations.sensors import (
    DIRECTION,
    PRESSURE,
    SPEED,
    TEMPERATURE,
    Logged,
    MastDescription,
    Span,
    named,
)
from windsite.core.messages import Message, message

CALM = 0.5  # m/s; a cup at rest reads its offset, and an observer would report a calm
LOWEST_IN_SHEAR = 0.3  # of the top's height; nearer the ground the profile is another
FEWEST_OF_TOP = 0.1  # of the rows of the fullest level, for a level to count at all
NOTABLE_FILLING = 0.05  # of the rows
TURBULENCE_STEPS = (300, 900)  # seconds: the standard's deviations are of ten minutes
# Relative σ of the speeds, with mounting, for cups with and without a certificate.
CERTIFIED, UNCERTIFIED = 0.02, 0.03


@dataclass
class Surveyed:
    record: Record  # in UTC, at `figures.height`. Empty where no cup can be used
    figures: MastFigures
    uncertainty: float = UNCERTIFIED
    no_wind: Message | None = None
    notes: list[Message] = field(default_factory=list)
    doubts: list[Message] = field(default_factory=list)


def survey(logged: Logged, mast: MastDescription, decided: Sequence[Span] = ()) -> Surveyed:
    """Calibrate and clean a row or more, combine the cups, and measure shear and turbulence."""
    stray = stray_dates(logged.time)
    notes = list(remarks.notes(logged, mast, decided, stray))
    logged = logged[~stray] if stray.any() else logged
    time = logged.time
    step = max(int(np.median(np.diff(time).astype(np.int64))), 1) if len(time) > 1 else 600
    raw = [calibrated(logged, sensor) for sensor in mast.sensors if sensor.in_use]
    unused = {
        text
        for text in {span.sensor for span in decided}
        if (meant := named(text, mast.sensors)) and not any(one.in_use for one in meant)
    }
    decided = [span for span in decided if span.sensor not in unused]
    cleaned = clean(time, step, raw, decided, mast.least_quality)
    del raw
    rows = _measured_rows(cleaned.series, len(time))
    time, series = time[rows], [replace(one, mean=one.mean[rows]) for one in cleaned.series]
    series = [replace(one, std=None if one.std is None else one.std[rows]) for one in series]
    months, expected = _expected(time, step)
    sensors = [
        _sensor_figures(one, flagged, time, months, expected)
        for one, flagged in zip(series, cleaned.flagged, strict=True)
    ]
    figures = MastFigures(None, step / 60, mast.utc_offset, [*map(str, months)], sensors)
    figures.spans = cleaned.spans
    surveyed = Surveyed(Record.of(time[:0], np.array([])), figures, notes=notes)
    odd = [span.sensor for span in figures.spans if (span.reason, span.state) == (ODD, "automatic")]
    surveyed.notes += remarks.on_odd_sensors(odd)

    def of_kind(kind: str) -> list[SensorSeries]:
        return [one for one in series if one.sensor.kind == kind]

    direction = levels.direction_of(of_kind(DIRECTION), len(time))
    cups = [cup for cup in of_kind(SPEED) if cup.sensor.height and not np.isnan(cup.mean).all()]
    if not cups:
        surveyed.no_wind = remarks.why_no_wind(mast, odd)
        return surveyed
    every = levels.levels(cups, direction)
    fullest = max(_count(level.speed) for level in every)
    used = [level for level in every if _count(level.speed) >= FEWEST_OF_TOP * fullest]
    _add_profile(figures, every, used, direction, time)
    speed = _filled(used, surveyed.doubts)
    if TURBULENCE_STEPS[0] <= step <= TURBULENCE_STEPS[1]:
        figures.turbulence = _turbulence(used[-1])
    if all(setting.slope for cup in used[-1].cups for setting in cup.sensor.settings):
        surveyed.uncertainty = CERTIFIED
    surveyed.doubts += [*remarks.doubts(figures, used[-1]), *remarks.odd_months(time, speed)]
    # A row is the mean of its period, and belongs to the hour in which that began.
    surveyed.record = Record(
        time - mast.ahead(time, step),
        np.where(speed < CALM, 0, speed),
        np.where(speed >= CALM, direction.round(3), np.nan),
        _first_working(of_kind(TEMPERATURE), len(time)),
        _first_working(of_kind(PRESSURE), len(time)),
        np.zeros(len(time), np.int16),
    )
    if mast.earlier_clocks:
        surveyed.record = surveyed.record[np.unique(surveyed.record.time, return_index=True)[1]]
    return surveyed


def _measured_rows(series: list[SensorSeries], rows: int) -> slice:
    """From the first to the last in which some sensor counts."""
    counts = np.zeros(rows, bool)
    for one in series:
        counts |= ~np.isnan(one.mean)
    return slice(counts.argmax(), rows - counts[::-1].argmax())


def _expected(time: Times, step: int) -> tuple[Times, Floats]:
    """The months, and the steps of each that lie between the first and the last stamp."""
    first, last = time[[0, -1]].astype("datetime64[M]")
    bounds = np.arange(first, last + 2)
    seconds = np.clip(bounds.astype("datetime64[s]"), time[0], time[-1] + step)
    return bounds[:-1], np.diff(seconds).astype(float) / step


def _sensor_figures(
    one: SensorSeries, flagged: int, time: Times, months: Times, expected: Floats
) -> SensorFigures:
    valid, sensor = ~np.isnan(one.mean), one.sensor
    by_month = np.diff(
        np.searchsorted(time[valid], np.append(months, months[-1] + 1).astype("M8[s]"))
    )
    mean = float(one.mean[valid].mean()) if valid.any() else None
    if mean is not None and sensor.kind == DIRECTION:
        mean = float(np.angle(np.exp(1j * np.radians(one.mean[valid])).sum(), deg=True) % 360)
    return SensorFigures(
        *(sensor.name, sensor.kind, sensor.height, sensor.bearing),
        valid=int(valid.sum()),
        flagged=flagged,
        coverage=min(float(valid.sum() / expected.sum()), 1),
        mean=mean,
        monthly_coverage=np.minimum(by_month / expected, 1).round(4).tolist(),
    )


def _add_profile(
    figures: MastFigures,
    every: list[Combined],
    used: list[Combined],
    direction: Floats,
    time: Times,
) -> None:
    top = figures.height = used[-1].height
    upper = [level for level in used if level.height >= LOWEST_IN_SHEAR * top]
    sheared = upper if len(upper) > 1 else used[-2:]
    speeds = np.array([level.clear for level in sheared])
    hour = time.astype(np.int64) // 3600 % 24
    figures.shear = shear([level.height for level in sheared], speeds, direction, hour)
    together = ~np.isnan(speeds).any(axis=0)
    for level in every:
        shared = level.clear[together & ~np.isnan(level.clear)]
        names, mean = (
            [cup.sensor.name for cup in level.cups],
            shared.mean() if len(shared) else None,
        )
        counts = figures.shear.exponent is not None and any(level is one for one in sheared)
        figures.levels.append(Level(level.height, names, mean and float(mean), counts))
    figures.shadows = [level.shadow for level in every if level.shadow]


def _filled(used: list[Combined], doubts: list[Message]) -> Floats:
    """The top's speeds. Its gaps take the next level's, times the ratio of the two means."""
    top = used[-1]
    speed = top.speed
    for level in reversed(used[:-1]):
        both = (top.speed > 0) & (level.speed > 0)
        if both.any():
            ratio = top.speed[both].sum() / level.speed[both].sum()
            speed = np.where(np.isnan(speed), level.speed * ratio, speed)
    if (share := 1 - _count(top.speed) / _count(speed)) > NOTABLE_FILLING:
        doubts.append(
            message(
                "%(share).0f%% of the speeds at %(height)g m are scaled up from lower cups.",
                share=100 * share,
                height=top.height,
            )
        )
    return speed


def _turbulence(top: Combined) -> Turbulence:
    """Of the top's fullest cup. The tower's wake is left out where a pair shows where it lies."""
    cups = [(place, cup) for place, cup in enumerate(top.cups) if cup.std is not None]
    if not cups:
        return Turbulence()
    place, cup = max(cups, key=lambda each: _count(each[1].mean))
    assert cup.std is not None
    return turbulence(cup.sensor.name, top.unshaded[place], cup.std)


def _first_working(series: list[SensorSeries], rows: int) -> Floats:
    values = np.full(rows, np.nan)
    for one in sorted(series, key=lambda each: -(each.sensor.height or 0)):
        values = np.where(np.isnan(values), one.mean, values)
    return values


def _count(values: Floats) -> int:
    return int(np.count_nonzero(~np.isnan(values)))
