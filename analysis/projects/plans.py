"""What a project's row says of its farm: the turbine, the count, the positions and the boundary."""

from dataclasses import replace

from shapely.geometry import shape

from analysis.farms.layout import (
    Boundary,
    Layout,
    Position,
    check_count,
    check_distance,
    check_spacing,
)
from analysis.farms.wakes import diameter_of
from analysis.models.farms import FarmProject
from analysis.serialization import key_of
from analysis.wind.power_curves import PowerCurve
from windsite.core.messages import Refusal

NamedPosition = tuple[str, float, float]  # a turbine's name, latitude and longitude
PLACES = 7  # decimals of a degree, which is about 1 cm


def curve_of(project: FarmProject) -> PowerCurve:
    """Return the project's turbine on its tower. Refuses one that cannot stand in a farm."""
    curve = project.turbine.curve
    if curve.rotor_diameter is None:
        raise Refusal(
            "“%(name)s” has no rotor diameter, and wakes depend on it. Enter it under Turbines.",
            name=curve.name,
        )
    return replace(curve, hub_height=float(project.hub_height or curve.hub_height))


def count_of(project: FarmProject) -> int:
    """Return the number of turbines. For a size in MW, it is the one that comes nearest."""
    count = round(project.size)
    if project.unit == project.Unit.MW:
        count = max(int(1000 * project.size / project.turbine.curve.capacity + 0.5), 1)
    check_count(count)
    return count


def origin_of(project: FarmProject) -> Position:
    if project.origin is None:
        raise Refusal("The station has no latitude and longitude. Enter them first.")
    return project.origin


def layout_of(positions: list[NamedPosition], origin: Position) -> Layout:
    """Return stored positions about an origin. Refuses any that are far from it."""
    names = tuple(name for name, *_place in positions)
    layout = Layout.of_degrees([place for _name, *place in positions])
    return replace(layout, names=names).placed_at(origin)


def positions_of(layout: Layout) -> list[NamedPosition]:
    """Return a layout as it is stored."""
    rows = zip(layout.labels, layout.positions or (), strict=True)
    return [(name, round(north, PLACES), round(east, PLACES)) for name, (north, east) in rows]


def boundary_of(project: FarmProject) -> Boundary | None:
    if not project.boundary:
        return None
    return Boundary.of_degrees(shape(project.boundary), origin_of(project))


def check(project: FarmProject, given: list[NamedPosition] | None) -> None:
    """Refuse a project for whatever shows without its wind. `given` are staff's own positions."""
    curve, origin = curve_of(project), origin_of(project)
    count_of(project)
    if boundary := boundary_of(project):
        check_distance(boundary.middle, origin)
    if given is not None:
        check_spacing(layout_of(given, origin), [curve] * len(given))


def layout_key(project: FarmProject) -> str:
    """Return a key of what an automatic layout follows. New readings do not move turbines."""
    sizes = count_of(project), diameter_of(curve_of(project)), project.spacing, *origin_of(project)
    return key_of(str(project.arrangement), *map(float, sizes), project.boundary)
