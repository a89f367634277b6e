"""Many stations' best matches, from their stored yields and the prices of the moment."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from django.db.models import Value

from analysis.economics.assumptions import Assumptions
from analysis.models import Result, TurbineYield
from analysis.models.costs import assumptions_by_province
from analysis.wind.costs import Match, best_match
from analysis.wind.energy_yield import LOSSES

FIELDS = (
    "turbine rated_power hub_height losses p50 p90 site_class turbine_class hot_hours sheltered"
)
MOST_NAMED = 500  # stations in a query; for more, all are read


def best_matches(
    profile: str, wanted: Mapping[int, Assumptions], turbine: str = ""
) -> dict[int, Match]:
    """Return the best turbine of each station, which is given with its cost assumptions.

    With the name of a `turbine`, every station gets that one, whether or not it is strong enough.
    """
    rows = TurbineYield.objects.filter(profile=profile, rated_power__isnull=False)
    if turbine:
        rows = rows.filter(turbine=turbine)
    if len(wanted) <= MOST_NAMED:
        rows = rows.filter(station__in=wanted)
    yields: dict[int, list[Any]] = defaultdict(list)
    fields = "station", *FIELDS.split()
    for row in rows.annotate(losses=Value(LOSSES)).values_list(*fields, named=True):
        yields[row[0]].append(row)
    matches = {pk: best_match(yields[pk], prices) for pk, prices in wanted.items()}
    return {pk: match for pk, match in matches.items() if match}


def matches_of(results: list[Result]) -> dict[int, Match]:
    """Return the best turbine of each station, under the profile of its result."""
    prices = assumptions_by_province({result.station.province_id for result in results})
    by_profile: dict[str, dict[int, Assumptions]] = defaultdict(dict)
    for result in results:
        if result.verdict:
            by_profile[result.profile][result.station_id] = prices[result.station.province_id]
    return {
        pk: match
        for profile, wanted in by_profile.items()
        for pk, match in best_matches(profile, wanted).items()
    }
