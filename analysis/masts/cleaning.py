"""Which of a mast's values to leave out. Nothing is deleted, and people have the last word."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from analysis.masts.agreement import disagreeing
from analysis.masts.calibration import SensorSeries
from stations.records import Floats, Mask, Times
from stations.sensors import (
    DIRECTION,
    LEAST_QUALITY,
    OPEN_END,
    PRESSURE,
    SPEED,
    TEMPERATURE,
    Sensor,
    Span,
    named,
    within,
)

POSSIBLE = {SPEED: (0, 75), DIRECTION: (0, 360), TEMPERATURE: (-70, 60), PRESSURE: (450, 1100)}
PRESSURE_SWING = 0.08  # of its median
FLAT_READINGS, FLAT_SECONDS = 6, 3600
DEAD_SECONDS = 24 * 3600  # no calm lasts so long without a stir
WIND = 3.0  # m/s at a cup close by, in which one that works cannot be at rest
AT_REST = 1.0  # m/s; a cup at rest reads its offset
FROST, STILL_CUP, STILL_VANE = 1.1, 0.01, 1.0  # °C, and deviations in m/s and degrees
ICING_SECONDS, THAW_SECONDS = 3600, 6 * 3600
FLAT, DEAD, ICING, ODD = "flat", "dead", "icing", "disagrees"  # the rules' reasons


@dataclass(frozen=True)
class Cleaned:
    series: list[SensorSeries]  # NaN where flagged
    flagged: list[int]
    spans: list[Span]


def clean(
    time: Times,
    step: int,
    raw: Sequence[SensorSeries],
    decided: Sequence[Span],
    least_quality: float = LEAST_QUALITY,
) -> Cleaned:
    """`step` is the seconds between rows. Icing is only proposed: rules find it poorly. [Masts]"""
    sensors, meant = [one.sensor for one in raw], _meant([one.sensor for one in raw], decided)
    said = [[span for span in decided if one.name in meant[span.sensor]] for one in sensors]
    possible = [_possible(one) for one in raw]
    poor = [
        np.zeros(len(time), bool) if o.quality is None else o.quality < least_quality for o in raw
    ]
    odd = disagreeing(
        [
            _without(o, _overruled(time, p, own))
            for o, p, own in zip(possible, poor, said, strict=True)
        ]
    )
    trusted = [one for one in possible if one.sensor.name not in odd]
    series, flagged, spans, alive = [], [], [], []
    for logged, one, bad, own in zip(raw, possible, poor, said, strict=True):
        flat = list(_flat_spans(time, step, one, trusted))
        bad = _overruled(time, bad | _covered(time, flat), own)
        if one.sensor.name in odd:  # keeping all sensors for a while does not vouch for this one
            bad |= _overruled(time, np.ones(len(time), bool), [span for span in own if span.sensor])
            spans.append(Span(one.sensor.name, time[0].item(), OPEN_END, ODD, "automatic"))
        else:
            spans += flat
            alive.append(_without(one, _covered(time, [s for s in flat if s.reason == DEAD])))
        series.append(_without(one, bad))
        flagged.append(int((np.isnan(series[-1].mean) & ~np.isnan(logged.mean)).sum()))
    open_ = unsettled([*spans, *_icing_spans(time, step, alive)], decided, sensors)
    return Cleaned(series, flagged, sorted([*decided, *open_], key=lambda s: (s.start, s.sensor)))


def unsettled(
    spans: Sequence[Span], decided: Sequence[Span], sensors: Sequence[Sensor]
) -> list[Span]:
    """Return the rules' spans that no person has decided on. [Masts]"""
    meant, cups = _meant(sensors, decided), {one.name for one in sensors if one.kind == SPEED}
    return [span for span in spans if not _is_settled(span, decided, meant, cups)]


def _meant(sensors: Sequence[Sensor], decided: Sequence[Span]) -> dict[str, set[str]]:
    texts = {span.sensor for span in decided}
    return {text: {sensor.name for sensor in named(text, sensors)} for text in texts}


def _overruled(time: Times, bad: Mask, decided: Sequence[Span]) -> Mask:
    """The rows to leave out, once each decision in turn has had its say."""
    bad = bad.copy()
    for span in decided:
        bad[within(time, span.start, span.end)] = span.state == "accepted"
    return bad


def _possible(one: SensorSeries) -> SensorSeries:
    low, high = POSSIBLE[one.sensor.kind]
    sound = (one.mean >= low) & (one.mean <= high)
    if one.sensor.kind == PRESSURE and sound.any():
        sound &= np.abs(one.mean / np.median(one.mean[sound]) - 1) <= PRESSURE_SWING
    return _without(one, ~sound)


def _without(one: SensorSeries, rows: Mask) -> SensorSeries:
    return replace(one, mean=np.where(rows, np.nan, one.mean))


def _flat_spans(
    time: Times, step: int, one: SensorSeries, every: Sequence[SensorSeries]
) -> Iterator[Span]:
    """Runs of equal values. Those of a cup at rest, or of a vane in a calm, are true."""
    if one.sensor.kind not in (SPEED, DIRECTION):
        return
    rows = np.flatnonzero(~np.isnan(one.mean))
    values = one.mean[rows]
    starts = np.flatnonzero(np.diff(values, prepend=np.inf))
    lengths = np.diff(starts, append=len(values))
    long = lengths >= max(FLAT_READINGS, FLAT_SECONDS / step)
    wind = _wind_beside(one, every) if long.any() else values
    for start, length in zip(starts[long].tolist(), lengths[long].tolist(), strict=True):
        run = rows[start : start + length]
        is_dead = length * step >= DEAD_SECONDS
        is_turning = one.sensor.kind == SPEED and values[start] >= AT_REST
        # A logger that rounds coarsely repeats a steady wind, but its deviation still moves.
        varies = one.std is not None and np.ptp(one.std[run]) > 0 and one.std[run].min() > 0
        if is_dead or (not varies and (is_turning or (wind[run] >= WIND).mean() >= 0.5)):
            reason = DEAD if is_dead else FLAT
            yield Span(one.sensor.name, *_ends(time, step, run[0], run[-1]), reason, "automatic")


def _wind_beside(one: SensorSeries, every: Sequence[SensorSeries]) -> Floats:
    """The fastest other cup, of those not so far above that they may have wind in its calm."""
    reach = 1.5 * (one.sensor.height or np.inf)
    cups = [s for s in every if s.sensor.kind == SPEED and s is not one]
    near = [s.mean for s in cups if (s.sensor.height or 0) <= reach] or [s.mean for s in cups]
    return np.fmax.reduce([np.zeros(len(one.mean)), *near])


def _icing_spans(time: Times, step: int, every: Sequence[SensorSeries]) -> Iterator[Span]:
    """Frost, with a cup or a vane that stands still while another cup shows wind."""
    cold, still = np.zeros((2, len(time)), bool)
    for one in every:
        if one.sensor.kind == TEMPERATURE:
            cold |= one.mean <= FROST
        elif one.sensor.kind in (SPEED, DIRECTION) and one.std is not None:
            limit = STILL_CUP if one.sensor.kind == SPEED else STILL_VANE
            still |= (one.std < limit) & ~np.isnan(one.mean) & (_wind_beside(one, every) >= AT_REST)
    rows = np.flatnonzero(cold & still)
    thaws = np.flatnonzero(np.diff(time[rows]).astype(np.int64) > THAW_SECONDS) + 1
    for run in np.split(rows, thaws):
        if len(run) and len(run) * step >= ICING_SECONDS:
            yield Span("", *_ends(time, step, run[0], run[-1]), ICING, "proposed")


def _ends(time: Times, step: int, first: int, last: int) -> tuple[datetime, datetime]:
    return time[first].item(), (time[last] + step).item()


def _covered(time: Times, spans: Sequence[Span]) -> Mask:
    is_covered = np.zeros(len(time), bool)
    for span in spans:
        is_covered[within(time, span.start, span.end)] = True
    return is_covered


def _is_settled(
    own_span: Span, decided: Sequence[Span], meant: dict[str, set[str]], cups: set[str]
) -> bool:
    """Whether a person has decided on all of it, or for icing on any of it at every cup."""
    if own_span.state == "proposed":
        touching = (
            span for span in decided if span.start < own_span.end and own_span.start < span.end
        )
        return cups <= set().union(*(meant[span.sensor] for span in touching))
    covering = (
        span for span in decided if span.start <= own_span.start and own_span.end <= span.end
    )
    return any(own_span.sensor in meant[span.sensor] for span in covering)
