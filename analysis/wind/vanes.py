"""Steps in direction: a vane that was turned, or set up anew, so that the whole rose turns."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.fitting.counts import Columns, sums_by
from analysis.wind.directions import Bearings, rose
from analysis.wind.inputs import DirectionDecision
from analysis.wind.results import DirectionStep, Rose
from analysis.wind.steps import SAME_STEP_MONTHS
from analysis.wind.timing import Timing
from stations.records import Floats, Record

BINS = 36
LEAST_SPEED = 3  # m/s; a vane wanders in less
YEARS_COMPARED = 3  # on either side
FEWEST_READINGS, FEWEST_MONTHS = 300, 9  # on either side, in the same calendar months
LEAST_TURN = 30  # degrees; weather and rounding move a rose by 10 or 20
# Turning must remove this much of the difference between the roses, and this share of it.
LEAST_GAIN, LEAST_SHARE_GAINED = 0.15, 0.55


def direction_steps(record: Record, decisions: Sequence[DirectionDecision]) -> list[DirectionStep]:
    """Return the vane's turns that these usable readings show or staff know of, in order."""
    timing = Timing(record.time)
    first, last = record.time[[0, -1]].astype("datetime64[M]")
    decided = [choice for choice in decisions if first <= _month(choice) < last]
    steps = [
        step
        for step in find_turns(timing, record)
        if all(abs(_month(step) - _month(choice)) > SAME_STEP_MONTHS for choice in decided)
    ]
    steps += [
        DirectionStep(choice.last_month_before, choice.degrees, choice.decision)
        for choice in decided
    ]
    for step in steps:
        change = _month(step) + 1
        step.rose_before = _rose(record, change - 12 * YEARS_COMPARED, change)
        step.rose_after = _rose(record, change, change + 12 * YEARS_COMPARED)
    return sorted(steps, key=_month)


def find_turns(timing: Timing, record: Record) -> list[DirectionStep]:
    """Find, for each month, the turn that brings the histograms before and after it closest.

    Their difference is ½·Σ|after − before|, over 10° bins smoothed three at a time. Turns are in
    degrees. [Windsite]
    """
    differences = _differences(_monthly_histograms(timing, record))
    best = differences.argmin(axis=1)
    degrees = (best * 360 / BINS + 180) % 360 - 180
    gain = differences[:, 0] - differences.min(axis=1)
    clear = gain >= np.maximum(LEAST_GAIN, LEAST_SHARE_GAINED * differences[:, 0])
    gain[np.abs(degrees) < LEAST_TURN] = 0
    steps = []
    while (gain * clear).any():
        month = int(np.argmax(gain * clear))
        steps.append(DirectionStep(str(timing.months[month]), float(degrees[month])))
        # Months nearby see the same turn. A turn back is another step.
        near = np.abs(np.arange(len(gain)) - month) < 12 * YEARS_COMPARED
        alike = np.abs((degrees - degrees[month] + 180) % 360 - 180) <= LEAST_TURN
        gain[near & alike] = 0
    return steps


def turned(record: Record, steps: Sequence[DirectionStep]) -> Record:
    """The readings, with the directions corrected on the side that staff found wrong.

    Of several steps, the latest stretch that no decision calls wrong is taken to be right.
    """
    steps = [step for step in steps if step.applied]
    if not steps:
        return record
    bearing = np.cumsum([0, *(step.degrees for step in steps)])
    wrong = {place + (step.decision == "later") for place, step in enumerate(steps)}
    right = max(set(range(len(bearing))) - wrong)
    stretch = np.searchsorted([_month(step) for step in steps], record.time.astype("datetime64[M]"))
    return replace(record, direction=(record.direction + bearing[right] - bearing[stretch]) % 360)


def _monthly_histograms(timing: Timing, record: Record) -> Floats:
    rows = record.has_direction & (record.speed >= LEAST_SPEED)
    bins = np.rint(record.direction[rows] * BINS / 360).astype(np.int64) % BINS
    size = len(timing.months) * BINS
    counts = sums_by(timing.month[rows] * BINS + bins, timing.share[rows], size).reshape(-1, BINS)
    return sum(np.roll(counts, shift, axis=1) for shift in (-1, 0, 1)) / 3  # type: ignore[return-value]


def _differences(monthly: Floats) -> Floats:
    """[last month before, turn in bins]; 0 where there is too little to compare."""
    span = 12 * YEARS_COMPARED
    padded = np.pad(monthly, ((span - 1, span), (0, 0)))
    pooled = sum(padded[12 * year :][: len(padded) - span + 12] for year in range(YEARS_COMPARED))
    # [first month, bin, calendar month], and then the same with [side] before them
    windows = np.lib.stride_tricks.sliding_window_view(pooled, 12, axis=0)
    sides = np.stack([windows[: len(monthly)], windows[span:]])
    # Both sides get the same mix of calendar months, or a change of season would pass for a turn.
    readings = sides.sum(axis=2, keepdims=True)
    shared = readings.min(axis=0)
    total = shared.sum(axis=-1)
    mixed = np.einsum("...c,...c", sides, shared / np.maximum(readings, 1e-9))
    before, after = mixed / np.maximum(total, 1)
    enough = (total >= FEWEST_READINGS) & ((shared > 0).sum(axis=-1) >= FEWEST_MONTHS)
    turns = (np.abs(after - np.roll(before, bins, axis=1)).sum(axis=1) / 2 for bins in range(BINS))
    return np.column_stack(list(turns)) * enough


def _rose(record: Record, start: np.datetime64, end: np.datetime64) -> Rose | None:
    record = record[(record.time >= start) & (record.time < end)]
    if not len(record):
        return None
    columns, weights = Columns.of(record.speed), Timing(record.time).weights
    bearings = Bearings.of(np.where(record.has_direction, record.direction, np.nan))
    by_sector = bearings.count(columns, np.zeros(len(record), np.int64), 1, weights)[0]
    return rose(columns.counts(columns.count(weights=weights))[0], columns.counts(by_sector))


def _month(step: DirectionStep | DirectionDecision) -> np.datetime64:
    return np.datetime64(step.last_month_before, "M")
