"""A province's stations as they stand, from stored results, or else as a reader has chosen."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property, lru_cache
from typing import Any, Self

from django.db.models import QuerySet

from analysis.closed import closed_stations, is_closed, open_since
from analysis.economics.assumptions import Assumptions
from analysis.models import Indicator
from analysis.models.costs import assumptions_for
from analysis.results import profile_for
from analysis.serialization import from_json
from analysis.stored.best_turbine import best_matches
from analysis.wind.costs import Match, match_of
from analysis.wind.profiles import RECOMMENDED, Profile
from analysis.wind.results import Assessment, Indicators, Verdict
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
    closed: datetime | None = None  # the last reading of a station that no longer reports


@dataclass(frozen=True)
class Standings:
    """Highest power density first, and the closed stations last."""

    province: Province
    profile: Profile
    stations: list[Standing]
    assessments: dict[str, Assessment] | None = None  # by name, where they are not the stored ones
    query: str = ""  # that keeps the reader's choice in a link

    @classmethod
    def of(cls, province: Province) -> Self:
        profile = profile_for(province)
        stations = list(province.stations.select_related("result"))
        closed = closed_stations(profile)
        standings = [
            replace(_standing(station, name, profile), closed=closed.get(station.pk))
            for name, station in by_distinct_name(stations).items()
        ]
        return cls(province, profile, sorted(standings, key=_order))

    @classmethod
    def chosen(
        cls, province: Province, profile: Profile, assess: Callable[[Station], Assessment]
    ) -> Self:
        """`profile` has the period and the height that `assess` gives."""
        if profile == profile_for(province):
            return cls.of(province)
        named = by_distinct_name(list(province.stations.select_related("result")))
        made = {name: assess(station) for name, station in named.items()}
        since, standings = open_since(profile), []
        for name, one in made.items():
            figures = one.verdict, one.recommended, one.last if is_closed(one, since) else None
            standings.append(Standing(named[name], name, is_stale(named[name]), False, *figures))
        return cls(province, profile, sorted(standings, key=_order), made)

    @property
    def ranked(self) -> list[Standing]:
        return [each for each in self.stations if not each.closed]

    @property
    def closed(self) -> dict[str, datetime]:
        """The last reading of each closed station, by name."""
        return {each.name: each.closed for each in self.stations if each.closed}

    @property
    def verdicts(self) -> list[tuple[str, Verdict]]:
        """Return the verdicts of the ranked stations."""
        return [(each.name, each.verdict) for each in self.ranked if each.verdict]

    @cached_property
    def assumptions(self) -> Assumptions:
        return assumptions_for(self.province.pk)

    @cached_property
    def matches(self) -> dict[str, Match | None]:
        """Return each station's best match, by its name."""
        return self.matches_under(recommended=False)

    def matches_under(self, recommended: bool) -> dict[str, Match | None]:
        """Return the best matches by name, under the profile on show or the recommended one."""
        if self.assessments is not None:
            return {name: match_of(each, recommended) for name, each in self.assessments.items()}
        judged = tuple(
            (each.station.pk, each.station.result.computed_at)
            for each in self.stations
            if each.verdict
        )
        profile = RECOMMENDED if recommended else self.profile
        stored = _stored_matches(profile.key, self.assumptions, judged)
        return {each.name: stored.get(each.station.pk) for each in self.stations}

    def rows(
        self, periods: Collection[str], height: float | None = None
    ) -> list[tuple[str, str, Indicator | Indicators]]:
        """Each station's name, one of these periods, and its figures at this height or at each."""
        if self.assessments is None:
            names = {each.station.pk: each.name for each in self.stations}
            stored = self.indicators().filter(period__in=periods)
            stored = stored.filter(height=height) if height else stored
            rows: Iterable[Any] = stored.values_list(named=True)  # quicker to make than models
            return [(names[row.station_id], row.period, row) for row in rows]
        return [
            (name, period.key, row)
            for name, one in self.assessments.items()
            for period in (one.whole, *one.seasons, *one.months)
            if one.verdict and period and period.key in periods
            for row in period.heights
            if height in (None, row.height)
        ]

    def indicators(self) -> QuerySet[Indicator]:
        judged = [each.station.pk for each in self.stations if each.verdict]
        return Indicator.objects.filter(station__in=judged, profile=self.profile.key)


def is_stale(station: Station) -> bool:
    return not hasattr(station, "result") or station.result.is_stale


@lru_cache(maxsize=64)
def _stored_matches(
    profile: str, prices: Assumptions, judged: tuple[tuple[int, datetime], ...]
) -> dict[int, Match]:
    """A station's yields change only when it is recomputed, and so with that time."""
    return best_matches(profile, {pk: prices for pk, _computed in judged})


def _order(each: Standing) -> tuple[object, ...]:
    return bool(each.closed), by_power(each.verdict, each.station.code)


def _standing(station: Station, name: str, profile: Profile) -> Standing:
    result = getattr(station, "result", None)
    # Figures of another profile or height must not be ranked with the rest.
    if not result or (result.profile, result.height) != (profile.key, profile.assessment_height):
        return Standing(station, name, stale=True, waiting=True)
    both = result.verdict, result.recommended
    own, ours = (stored and from_json(Verdict, stored) for stored in both)
    return Standing(station, name, result.is_stale, False, own, ours)
