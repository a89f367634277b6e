"""A generalised climate: the wind over level ground of several roughnesses, at several heights."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.atlas.climate import Climate
from analysis.atlas.drag import WATER
from analysis.atlas.exposure import Exposure
from analysis.atlas.transform import RegionalWind, regional_wind

# WAsP's defaults.
CLASSES = (0, 0.03, 0.1, 0.4, 1.5)
HEIGHTS = (10, 25, 50, 100, 200)


@dataclass(frozen=True)
class Generalised:
    title: str
    roughnesses: tuple[float, ...]  # 0 is water
    heights: tuple[float, ...]
    table: Climate  # [roughness, height, sector]
    latitude: float | None = None
    longitude: float | None = None

    def entry(self, roughness: float, height: float) -> Climate:
        return self.table[self.roughnesses.index(roughness), self.heights.index(height)]

    def applied(self, site: Exposure, height: float, latitude: float) -> Climate:
        """The climate at a site, starting from the entry that is most like it."""
        wanted = np.log(site.roughness).mean()
        roughness = min(self.roughnesses, key=lambda z0: abs(np.log(max(z0, WATER)) - wanted))
        start = min(self.heights, key=lambda z: abs(np.log(z / height)))
        source = Exposure.flat(roughness, self.table.sectors).at(start)
        wind = regional_wind(self.entry(roughness, start), source, latitude, site.fluxes)
        return wind.at(site.at(height))


def generalise(
    wind: RegionalWind,
    title: str,
    longitude: float | None = None,
    roughnesses: Sequence[float] = CLASSES,
    heights: Sequence[float] = HEIGHTS,
) -> Generalised:
    """The climate over standard roughnesses and heights, as [WAsP] generalises one.

    A .lib file has no calm share, so any calms are folded into the sectors' distributions.
    """
    sectors = wind.frequency.shape[-1]
    entries = [
        [wind.at(Exposure.flat(roughness, sectors).at(height)) for height in heights]
        for roughness in roughnesses
    ]
    arrays = np.array([[(one.frequency, one.scale, one.shape) for one in row] for row in entries])
    table = Climate(*np.moveaxis(arrays, 2, 0)).over_all_hours()
    return Generalised(title, tuple(roughnesses), tuple(heights), table, wind.latitude, longitude)
