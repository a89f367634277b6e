"""From a description of some surroundings to the exposure of a point in them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from analysis.atlas import caveats
from analysis.atlas.climate import SECTORS
from analysis.atlas.drag import WATER
from analysis.atlas.exposure import OPEN_GROUND, BySector, Exposure
from analysis.atlas.frame import Frame
from analysis.atlas.ground import Ground, Zone
from analysis.atlas.layers import WANTED_REACH, Relief, read_cover, read_relief
from analysis.atlas.rasters import MapFile
from analysis.atlas.roughness import FADING, OUTER_WIDTH, REACH, Rose
from analysis.atlas.shelter import Obstacle, shelter_factor
from analysis.atlas.stability import HeatFluxes
from analysis.atlas.terrain import Flow, faded, ruggedness
from analysis.atlas.transform import check_height
from stations.records import Floats
from windsite.core.messages import Message, message

RELIEF_REACH = 8000  # m of terrain used around a point
COVER_REACH = REACH + OUTER_WIDTH + 200
NEAR_GROUND = 500  # m; the roughness within this sets how fast a wake recovers


@dataclass(frozen=True)
class Landscape:
    """The surroundings of a station, which stands at x = y = 0. Every part is optional."""

    frame: Frame
    zones: tuple[Zone, ...] = ()  # later ones lie on top
    obstacles: tuple[Obstacle, ...] = ()
    elevation_map: MapFile | None = None
    cover_map: MapFile | None = None
    fluxes: HeatFluxes = field(default_factory=HeatFluxes)

    def with_roughness(
        self, roughness: float | None, reach: float | None = None, x: float = 0, y: float = 0
    ) -> Self:
        """One typed roughness within `reach` of a point.

        With no reach it holds near the point on a land-cover map, and otherwise everywhere.
        """
        if roughness is None:
            return self
        if reach is None and self.cover_map:
            reach = NEAR_GROUND
        zone = Zone(roughness, end=reach, x=x, y=y)
        return replace(self, zones=(*self.zones, zone))

    def with_zones(self, zones: Sequence[Zone]) -> Self:
        return replace(self, zones=(*self.zones, *sorted(zones, key=lambda zone: zone.precedence)))

    def ground(self, x: float, y: float, spread: float = 0) -> Ground:
        """Return the ground for points up to `spread` away from one, along either axis."""
        if self.cover_map is None:
            return Ground(None, self.zones)
        return Ground(
            read_cover(self.cover_map, self.frame, x, y, spread + COVER_REACH), self.zones
        )

    def relief(self, x: float, y: float, spread: float = 0) -> Relief | None:
        if self.elevation_map is None:
            return None
        return read_relief(self.elevation_map, self.frame, x, y, spread + RELIEF_REACH)


def survey_surroundings(
    landscape: Landscape,
    heights: Sequence[float],
    x: float = 0,
    y: float = 0,
    sectors: int = SECTORS,
) -> list[Exposure]:
    """The exposure of one point at each height."""
    ground, relief = landscape.ground(x, y), landscape.relief(x, y)
    warnings: list[Message] = caveats.about_latitude(landscape.frame.latitude)
    if ground.cover is not None:
        warnings += ground.cover.coverage.review(x, y, FADING)
    if ground.has_gaps(x, y):
        warnings.append(
            message(
                "Where no roughness is given, the ground is taken to be open, with a roughness "
                "length of %(roughness)g m.",
                roughness=OPEN_GROUND,
            )
        )
    rose = ground.rose(x, y, sectors)
    near = np.exp(rose.log_roughness[:, :-1][:, rose.edges <= NEAR_GROUND].mean(axis=1))
    level = replace(
        Exposure.flat(WATER, sectors),
        roughness=_listed(rose.effective_roughness),
        land=_listed(rose.land_share),
        fluxes=landscape.fluxes,
    )
    point = np.array([x]), np.array([y])
    if relief is not None:
        warnings += relief.coverage.review(x, y, WANTED_REACH)
        rix = ruggedness(relief.mapped, *point, sectors)[0]
        warnings += caveats.about_slopes(relief.elevation, x, y, float(rix.mean()))
        level = replace(level, ruggedness=_listed(rix), elevation=float(relief.elevation.at(x, y)))
        periodic = faded(relief.elevation)

    exposures = []
    for height in heights:
        caveats.check_reach(height)
        check_height(height, np.maximum(rose.effective_roughness, np.exp(rose.log_roughness[:, 0])))
        check_height(height, near)
        shelter = shelter_factor(landscape.obstacles, x, y, height, near)
        exposure = replace(
            level,
            roughness_factor=_listed(rose.speed_factor(height)),
            shelter_factor=_listed(shelter),
        )
        if relief is not None:
            flow = Flow(periodic, height, typical_roughness(rose))
            factor, turning = flow.by_sector(*point, sectors)
            exposure = replace(exposure, terrain_factor=_listed(factor), turning=_listed(turning))
        own_exposures = [
            *caveats.about_factors(exposure, height, near),
            *caveats.about_obstacles(landscape.obstacles, x, y, height, shelter),
        ]
        exposures.append(replace(exposure, warnings=(*own_exposures, *warnings)))
    return exposures


def survey_station(
    landscape: Landscape,
    heights: Sequence[float],
    elevation: float | None = None,
    sectors: int = SECTORS,
) -> list[Exposure]:
    """The first height is the anemometer's. `elevation` is compared with the map's."""
    anemometer, *others = survey_surroundings(landscape, heights, sectors=sectors)
    idle = caveats.about_idle_obstacles(landscape.obstacles, heights[0])
    doubts = caveats.about_elevation(elevation, anemometer)
    if landscape.elevation_map or landscape.cover_map:
        doubts += caveats.about_position(landscape.frame.latitude, landscape.frame.longitude)
    return [anemometer.warned(*doubts, *idle), *others]


def typical_roughness(rose: Rose) -> float:
    """The one roughness that the terrain model takes: that of the land, on which the hills are."""
    on_land = rose.log_roughness[rose.land > 0.5]
    return float(np.exp(on_land.mean())) if len(on_land) else WATER


def _listed(values: Floats) -> BySector:
    return tuple(np.round(values, 10).ravel().tolist())
