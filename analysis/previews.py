"""What a decision by staff would do to a station's figures, before anyone takes it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from analysis.models.costs import assumptions_for
from analysis.stored.assessor import Assessor
from analysis.wind import verdicts
from analysis.wind.base_period import WINDOW
from analysis.wind.costs import with_costs
from analysis.wind.inputs import BaseDecision, Decision, StepDecision
from analysis.wind.pipeline import conclude
from analysis.wind.profiles import RECOMMENDED
from analysis.wind.results import Assessment
from stations.models import Station

LEAST_STEP = 0.05  # relative; a smaller one is within any anemometer's own error


def previews(station: Station, choices: Mapping[str, Sequence[Decision]]) -> dict[str, Assessment]:
    """Assess a station under the recommended profile for each named choice. Nothing is stored."""
    assessor, prices, outcomes = Assessor(station), assumptions_for(station.province_id), {}
    for name, decisions in choices.items():
        with _trying(assessor, decisions):
            outcomes[name] = with_costs(assessor.assess(RECOMMENDED), prices)
    return outcomes


def decisive_steps(assessor: Assessor, recommended: Assessment) -> set[str]:
    """The months of the undecided steps whose acceptance would change the class or screening."""
    verdict, trend = recommended.verdict, recommended.trend
    if not (verdict and trend and (base := verdict.base_period)):
        return set()
    # The rule for the base period looks at three years before it, so older steps change nothing.
    earlier = [year for year, _mean in trend.series if year < int(base.first[:4])]
    since = str(earlier[-WINDOW]) if len(earlier) >= WINDOW else ""
    decisive = set()
    for step in recommended.steps:
        month = step.last_month_before
        if step.unresolved and month >= since and abs((step.ratio or 1) - 1) >= LEAST_STEP:
            with _trying(assessor, [StepDecision(month, "accepted")]):
                accepted = conclude(assessor.counted(RECOMMENDED), RECOMMENDED).verdict
            if accepted and verdicts.differ(accepted, verdict):
                decisive.add(month)
    return decisive


@contextmanager
def _trying(assessor: Assessor, decisions: Sequence[Decision]) -> Iterator[None]:
    """Put decisions in the place of what staff have said of the same things, and leave the rest."""
    standing, replaced = assessor.decisions, {_subject(each) for each in decisions}
    kept = [each for each in standing if _subject(each) not in replaced]
    assessor.decisions = [*kept, *decisions]
    try:
        yield
    finally:
        assessor.decisions = standing


def _subject(decision: Decision) -> tuple[type, str]:
    return type(decision), "" if isinstance(decision, BaseDecision) else decision.last_month_before
