"""A province's stations as they stand, from stored results alone."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

from django.db.models import QuerySet

from analysis.economics.assumptions import Assumptions
from analysis.matches import best_matches
from analysis.models import Indicator
from analysis.models.costs import assumptions_for
from analysis.packing import from_json
from analysis.results import profile_for
from analysis.wind.costs import Match
from analysis.wind.profiles import Profile
from analysis.wind.results import Verdict
from reports.comparing.order import by_distinct_name, by_power
from stations.models import Province, Station


@dataclass(frozen=True)
class Standing:
    station: Station
    name: str  # unlike any other's
    stale: bool
    waiting: bool  # for its first figures under the province's profile
    verdict: Verdict | None = None
    recommended: Verdict | None = None


@dataclass(frozen=True)
class Standings:
    """Highest power density first."""

    province: Province
    profile: Profile
    stations: list[Standing]

    @classmethod
    def of(cls, province: Province) -> Self:
        profile = profile_for(province)
        stations = list(province.stations.select_related("result"))
        found = [_standing(s, name, profile) for name, s in by_distinct_name(stations).items()]
        found.sort(key=lambda each: by_power(each.verdict, each.station.code))
        return cls(province, profile, found)

    @property
    def verdicts(self) -> list[tuple[str, Verdict]]:
        return [(each.name, each.verdict) for each in self.stations if each.verdict]

    @cached_property
    def assumptions(self) -> Assumptions:
        return assumptions_for(self.province.pk)

    @cached_property
    def matches(self) -> dict[str, Match | None]:
        """By name."""
        uses = {s.station.pk: s.verdict.recommendation for s in self.stations if s.verdict}
        wanted = {pk: (use, self.assumptions) for pk, use in uses.items()}
        found = best_matches(self.profile.key, wanted)
        return {each.name: found.get(each.station.pk) for each in self.stations}

    def indicators(self) -> QuerySet[Indicator]:
        judged = [each.station.pk for each in self.stations if each.verdict]
        return Indicator.objects.filter(station__in=judged, profile=self.profile.key)


def is_stale(station: Station) -> bool:
    return not hasattr(station, "result") or station.result.is_stale


def _standing(station: Station, name: str, profile: Profile) -> Standing:
    result = getattr(station, "result", None)
    # Figures of another profile or height must not be ranked with the rest.
    if not result or (result.profile, result.height) != (profile.key, profile.assessment_height):
        return Standing(station, name, stale=True, waiting=True)
    both = result.verdict, result.recommended
    verdicts = (stored and from_json(Verdict, stored) for stored in both)
    return Standing(station, name, result.is_stale, False, *verdicts)
