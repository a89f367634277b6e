"""What a decision on steps would do to a station's figures, before anyone takes it."""

from collections.abc import Mapping, Sequence

from analysis.assessing import Assessor
from analysis.wind.inputs import Decision
from analysis.wind.profiles import RECOMMENDED
from analysis.wind.results import Assessment
from stations.models import Station


def previews(station: Station, choices: Mapping[str, Sequence[Decision]]) -> dict[str, Assessment]:
    """Under the recommended profile, by the name of each choice. Nothing is stored.

    A choice replaces what staff have said of the same steps, and leaves the rest.
    """
    assessor, found = Assessor(station), {}
    standing = assessor.decisions
    for name, decisions in choices.items():
        replaced = {(type(each), each.last_month_before) for each in decisions}
        kept = [each for each in standing if (type(each), each.last_month_before) not in replaced]
        assessor.decisions = [*kept, *decisions]
        found[name] = assessor.assess(RECOMMENDED)
    return found
