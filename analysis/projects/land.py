"""What the screenings and the map layers say of the ground around a project."""

import numpy as np
import shapely

from analysis.farms.layout import Boundary, Layout, Position, shapes_in_metres
from analysis.land import ground
from analysis.land.features import padded
from analysis.land.results import Zone
from analysis.land.rules import FURTHEST_KM
from analysis.screening.provinces import features_near, usable_layers
from analysis.screening.stored import ProvinceLand, rasters
from windsite.core.messages import Refusal

EDGE = 2  # m, by which eligible land is shrunk


def zone_at(province: int, place: Position) -> tuple[ProvinceLand, Zone]:
    """Return a province's screening, and its zone at a latitude and longitude."""
    shown = ProvinceLand.of(province)
    if shown and shown.raster.is_file():
        land = shown.priced.land
        (point,) = ground.points(shown.raster, land.exclusions, [place])
        if zone := next((one for one in land.zones if one.number == point.zone), None):
            return shown, zone
    raise Refusal(
        "With the present layers and siting rules, there is no zone at latitude %(latitude).4f "
        "and longitude %(longitude).4f. Choose another place.",
        latitude=place[0],
        longitude=place[1],
    )


def eligible_near(origin: Position, area: shapely.Geometry) -> shapely.Geometry | None:
    """Return the eligible part of an area, both in m from an origin. None if none is screened.

    Every province's screening counts, since a farm may cross a border.
    """
    in_degrees = Boundary(area, origin).in_degrees
    parts = [ground.eligible_within(raster, checks, in_degrees) for raster, checks in rasters()]
    if not (screened := [part for part in parts if part is not None]):
        return None
    # Shrinking parts the cells that touch at a corner, and keeps a turbine off a cell's very edge.
    shrunk = shapely.buffer(shapes_in_metres(screened, origin), -EDGE, join_style="mitre")
    return area & shapely.union_all(shrunk)


def ineligible(layout: Layout) -> list[str] | None:
    """Return the turbines that are not on eligible land. None if none is on screened land."""
    states = [
        [point.state for point in ground.points(raster, checks, layout.positions or [])]
        for raster, checks in rasters()
    ]
    if all(state == "outside" for of_raster in states for state in of_raster):
        return None
    is_eligible = (np.array(states) == "eligible").any(axis=0)
    return [name for name, stands in zip(layout.labels, is_eligible, strict=True) if not stands]


def km_to(kind: str, layout: Layout) -> float | None:
    """Return the distance from the nearest turbine to a kind of feature, if the layers have any."""
    assert layout.origin
    origin, turbines = layout.origin, shapely.multipoints(np.array(layout.positions)[:, ::-1])
    features = features_near(usable_layers(), kind, padded(turbines.bounds, FURTHEST_KM))
    if features is None or not len(features.shapes):
        return None
    # A long straight line in degrees is a curve in metres.
    in_metres = shapes_in_metres(shapely.segmentize(features.shapes, 0.05), origin)
    return float(np.nanmin(shapely.distance(in_metres, shapely.multipoints(layout.points)))) / 1000
