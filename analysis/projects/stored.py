"""A stored project at the prices of the moment, and whether its figures are current."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from analysis.economics.assumptions import Assumptions
from analysis.farms.pricing import Connected, FarmResult, priced
from analysis.farms.results import FarmYield
from analysis.models.costs import assumptions_by_province
from analysis.models.farms import FarmProject
from analysis.models.land import LandLayer, Screening
from analysis.projects.plans import boundary_of
from analysis.serialization import from_json, key_of
from analysis.siting.surveys import entered
from windsite.core import jobs
from windsite.core.messages import Message, message

FARM_METHOD = 1  # raise it with any change to a result, and every project is computed again
TALLER = 1.1  # times the turbine's own hub height, above which the tower gets a caveat
TALL_TOWER = message(
    "The tower is taller than the turbine's own, and the capital cost of a kW does not allow for "
    "that. Choose a cost set that does."
)


@dataclass(frozen=True)
class Computed:
    """What a run stores. No field is ever renamed."""

    farm: FarmYield
    km_to_grid: float | None
    km_to_road: float | None


@dataclass(frozen=True)
class Planned:
    row: FarmProject
    result: FarmResult | None
    is_waiting: bool  # for a run, so any result is out of date


def land_key() -> str:
    """Return a key of the screenings and the layers, on which every project depends."""
    layers = LandLayer.objects.filter(active=True, state=LandLayer.State.DONE)
    return key_of(
        list(Screening.objects.order_by("pk").values_list("made")),
        list(layers.values_list("checksum", "part", "kind", "crs")),
    )


def inputs_key(project: FarmProject, of_land: str) -> str:
    """Return a key of all that a project's yield depends on. Names and prices are not among it."""
    station, is_given = project.wind_station, project.arrangement == project.Arrangement.GIVEN
    return key_of(
        FARM_METHOD,
        of_land,
        (station.pk, station.version, project.site and entered(project.site)),
        (project.zone_province_id, project.origin, project.turbine.curve, project.hub_height),
        (project.size, project.unit, project.arrangement, project.spacing, project.boundary),
        is_given and project.positions,
    )


def planned(rows: Iterable[FarmProject]) -> list[Planned]:
    if not (rows := list(rows)):
        return []
    of_land, prices = land_key(), assumptions_by_province(row.province_id for row in rows)
    return [
        Planned(
            row,
            _result(row, prices[row.province_id]) if row.result else None,
            row.state in jobs.UNFINISHED or row.asked != inputs_key(row, of_land),
        )
        for row in rows
    ]


def _result(row: FarmProject, of_province: Assumptions) -> FarmResult:
    computed = from_json(Computed, row.result)
    names = {"name": str(row.wind_station), "site": str(row.site)}
    farm = replace(computed.farm, source=_renamed(computed.farm.source, names))
    if (row.hub_height or 0) > TALLER * row.turbine.hub_height:
        farm = replace(farm, caveats=(*farm.caveats, TALL_TOWER))
    assumptions = row.cost_set.assumptions if row.cost_set else of_province
    grid_km = computed.km_to_grid if row.grid_km is None else row.grid_km
    cost = assumptions.connecting(farm.rated_power / 1000, grid_km, computed.km_to_road)
    connected = Connected(grid_km, computed.km_to_road)
    boundary = boundary_of(row) if row.origin else None
    return FarmResult(row.name, priced(farm, assumptions, cost), boundary, connected)


def _renamed(source: Message, names: dict[str, str]) -> Message:
    """Put the places' present names, in the reader's language, into a wind's source."""
    values = {
        key: _renamed(value, names) if isinstance(value, Message) else names.get(key, value)
        for key, value in source.values.items()
    }
    return Message(source.template, values)
