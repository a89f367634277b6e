"""The country's stations, gathered as the national report sets them out."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from statistics import median

from analysis.months import is_jalali
from analysis.wind.costs import Match, match_of
from analysis.wind.normals import MonthAgainstNormal, against_normal
from analysis.wind.results import Assessment, Extremes, Verdict, WindStatistics
from reports.comparing.ranking import alphabetical


@dataclass(frozen=True)
class Place:
    name: str
    province: str
    assessment: Assessment
    match: Match | None
    month: MonthAgainstNormal
    closed: bool

    @classmethod
    def of(
        cls, name: str, province: str, assessment: Assessment, month: date, closed: bool
    ) -> "Place":
        figures = match_of(assessment), against_normal(assessment, month)
        return cls(name, province, assessment, *figures, closed)

    @property
    def verdict(self) -> Verdict | None:
        return self.assessment.verdict

    def is_silent(self, month: date) -> bool:
        """Return whether the station has had readings, but none since the month began."""
        last = self.assessment.last
        return self.assessment.source == "readings" and last is not None and last.date() < month


def in_brief(assessment: Assessment, month: date) -> Assessment:
    """Return only what the national report reads, since hundreds are held at once."""
    return replace(
        assessment,
        year_months=[replace(one, heights=[], assessed=None) for one in assessment.year_months],
        jalali_months=assessment.jalali_months if is_jalali(month) else [],
        yields=[replace(one, calendar=None) for one in assessment.yields],
        description=WindStatistics(),
        extremes=Extremes(),
        years=[],
        seasons=[],
        months=[],
        durations=[],
        monthly_trends=[],
    )


def by_province(places: Iterable[Place]) -> dict[str, list[Place]]:
    groups = defaultdict(list)
    for place in places:
        groups[place.province].append(place)
    return dict(sorted(groups.items(), key=lambda each: alphabetical(each[0])))


def cheapest_first(places: Iterable[Place]) -> dict[str, list[Place]]:
    """Rank the places that have a cost, separately for each currency."""
    groups = defaultdict(list)
    for place in places:
        if (match := place.match) and match.is_worth_costing and match.cost_p50:
            groups[match.currency].append((match.cost_p50, place.name, place))
    return {code: [each[-1] for each in sorted(group)] for code, group in sorted(groups.items())}


def typical(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return median(known) if known else None
