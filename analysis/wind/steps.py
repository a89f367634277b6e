"""Steps in a record: what the test finds, what staff decided, and the factors that correct them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import log

import numpy as np

from analysis.fitting.counts import Indices
from analysis.wind.homogeneity import ChangePoint, find_steps
from analysis.wind.homogeneity.splits import SHORTEST_SEGMENT
from analysis.wind.inputs import Decision, StepDecision
from analysis.wind.results import Step
from analysis.wind.series import MonthlySeries, mean_of_present
from stations.records import Floats
from windsite.core.messages import Message

# New data can move a detected date a little; a decision this near is about the same step.
SAME_STEP_MONTHS = 4
LEAST_DOUBTFUL_STEP = 0.1  # relative; smaller ones would bury staff in false alarms


@dataclass(frozen=True)
class Correction:
    steps: list[Step]
    segment: Indices  # of each month of the series
    factors: Floats  # of each segment; the last is 1
    untested: Message | None

    @property
    def by_month(self) -> Floats:
        return self.factors[self.segment]

    @property
    def applied(self) -> list[Step]:
        return [step for step in self.steps if step.applied]

    @property
    def unresolved(self) -> list[Step]:
        """Steps that may be false wind and are still in the figures."""
        return [step for step in self.steps if step.unresolved]


def correct_steps(
    series: MonthlySeries, policy: str, decisions: Sequence[Decision] = ()
) -> Correction:
    """`policy` is a profile's `steps`.

    Steps are found by [RHtests]. A ratio is mean after / mean before.
    """
    detected = find_steps(series.months, series.means)
    steps = [_step(point, point.verdict) for point in detected.steps]
    of_speed = [decision for decision in decisions if isinstance(decision, StepDecision)]
    steps = _with_decisions(steps + _possible_steps(series, steps), of_speed, series)
    for step, ratio in zip(steps, step_ratios(series, steps), strict=True):
        step.ratio = ratio

    # Ratios between the corrected steps alone, so that the whole record ends at its last level.
    wanted = [step for step in steps if _is_wanted(step, policy)]
    for step, ratio in zip(wanted, step_ratios(series, wanted), strict=True):
        step.applied = ratio is not None
    for step in steps:
        step.unresolved = not step.applied and step.decision != "dismissed" and _is_credible(step)
    chosen = [step for step in steps if step.applied]
    ratios = [ratio or 1 for ratio in step_ratios(series, chosen)]
    factors = np.cumprod([1.0, *reversed(ratios)], dtype=np.float64)[::-1]
    return Correction(steps, _segments(series, chosen), factors, detected.untested)


def level_spread(series: MonthlySeries, steps: Sequence[Step]) -> float:
    """The relative standard deviation of the levels that these steps separate. [Windsite]"""
    if not steps:
        return 0.0
    ratios = [ratio or 1 for ratio in step_ratios(series, steps)]
    levels = np.cumprod([1.0, *ratios])[_segments(series, steps)][np.isfinite(series.means)]
    return float(levels.std() / levels.mean())


def is_large(step: Step) -> bool:
    """Return whether it changes the mean speed by 10% or more, too much for a trend to cross."""
    return abs((step.ratio or 1) - 1) >= LEAST_DOUBTFUL_STEP


def months_between(first: Step | StepDecision, second: Step | StepDecision) -> int:
    """Return the number of months between two steps, whichever comes first."""
    return abs(int((_month(first) - _month(second)).astype(int)))


def _step(point: ChangePoint, verdict: str) -> Step:
    bounds = (point.critical, point.critical_low, point.critical_high)
    return Step(point.last_month_before, None, verdict, point.size, point.statistic, *bounds)


def _possible_steps(series: MonthlySeries, steps: list[Step]) -> list[Step]:
    """Further large steps, which the same test finds in the logarithms of the means.

    A new anemometer multiplies speeds. Where the seasons are strong, that is a different shift in
    each month, which the test on plain means can take for noise or trend, as it does at Zabol.
    """
    logs = np.log(np.where(series.means > 0, series.means, np.nan))
    large = (
        replace(_step(point, "possible"), size=None)
        for point in find_steps(series.months, logs).steps
        if point.verdict != "no" and abs(point.size) >= LEAST_DOUBTFUL_STEP
    )
    return [
        new for new in large if all(months_between(new, old) >= SHORTEST_SEGMENT for old in steps)
    ]


def _with_decisions(
    detected: list[Step], decisions: Sequence[StepDecision], series: MonthlySeries
) -> list[Step]:
    present = series.months[np.isfinite(series.means)]
    undecided, decided = list(detected), list[Step]()
    for choice in sorted(decisions, key=lambda choice: choice.decision != "accepted"):
        accepted = (step for step in decided if step.decision == "accepted")
        if not choice.decision and any(
            months_between(s, choice) <= SAME_STEP_MONTHS for s in accepted
        ):
            continue  # it gives the cause of that step, and is no second one
        if not (len(present) and present[0] <= _month(choice) < present[-1]):
            continue
        distances = [months_between(step, choice) for step in undecided]
        if distances and min(distances) <= SAME_STEP_MONTHS:
            step = undecided.pop(int(np.argmin(distances)))
        elif choice.recorded or choice.decision == "accepted":
            step = Step(choice.last_month_before, None, "recorded")
        else:
            continue
        step.last_month_before, step.decision = choice.last_month_before, choice.decision
        decided.append(step)
    return sorted(undecided + decided, key=_month)


def _is_credible(step: Step) -> bool:
    """A short record with no step gets a doubtful one about one time in five, but a small one."""
    if step.verdict == "?":
        return abs(log(step.ratio or 1)) >= LEAST_DOUBTFUL_STEP
    return step.verdict != "no"


def _is_wanted(step: Step, policy: str) -> bool:
    if policy == "none" or step.decision == "dismissed":
        return False
    return step.decision == "accepted" or (policy == "detected" and step.verdict == "yes")


def _month(step: Step | StepDecision) -> np.datetime64:
    return np.datetime64(step.last_month_before, "M")


def _segments(series: MonthlySeries, steps: Sequence[Step]) -> Indices:
    return np.searchsorted(np.array([_month(s) for s in steps], "datetime64[M]"), series.months)


def step_ratios(series: MonthlySeries, steps: Sequence[Step]) -> list[float | None]:
    """Mean after / mean before each step, over the calendar months that both sides have."""
    segment = _segments(series, steps).reshape(-1, 12)
    normals = [
        mean_of_present(np.where(segment == index, series.by_year, np.nan))
        for index in range(len(steps) + 1)
    ]
    ratios: list[float | None] = []
    for before, after in pairwise(normals):
        shared = np.isfinite(before + after)
        earlier, later = before[shared].sum(), after[shared].sum()
        ratios.append(float(later / earlier) if min(earlier, later) > 0 else None)
    return ratios
