"""Each turbine's capacity factor in each cell."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from analysis.fitting import weibull
from analysis.land.wind_maps import POSSIBLE, CellWind
from analysis.wind.energy_yield import class_power, speed_classes
from analysis.wind.heights import DEFAULT_SHEAR
from analysis.wind.power_curves import REFERENCE_SPEEDS, PowerCurve
from analysis.wind.suitability import WEAKEST_CLASS
from stations.records import Floats
from windsite.core.messages import Refusal

SMALLEST_FOR_A_FARM = 1000  # kW
TOWERS = 1.25  # a model's towers reach this far above and below its listed hub height
# A table of these nodes gives the factor in any usual wind within 0.001.
SCALES = np.concatenate([[0.05, 1, 2], np.arange(3, 13, 0.25), np.geomspace(13, 34, 16)])
SHAPES = np.concatenate([[0.5, 0.65, 0.8], np.geomspace(1, 4, 26), [4.5, 5, 6, 7, 8]])
DENSITIES = np.linspace(*POSSIBLE["density"], 21)


def for_farms(curves: Sequence[PowerCurve]) -> list[PowerCurve]:
    """Return the turbines that are large enough for a wind farm, or else all."""
    if not curves:
        raise Refusal("No turbine is in use.")
    return [curve for curve in curves if curve.capacity >= SMALLEST_FOR_A_FARM] or list(curves)


def hub_height(curve: PowerCurve, map_height: float) -> float:
    """Return the map's height if a tower could reach it, which spares a guess at the shear."""
    fits = (curve.rotor_diameter or 0) / 2 < map_height
    is_near = 1 / TOWERS <= map_height / curve.hub_height <= TOWERS
    return map_height if fits and is_near else curve.hub_height


def speed_up(source: float, target: float) -> float:
    """Return the ratio of the speeds at two heights in m: (target/source)^(1/7). [pvlib]"""
    return (target / source) ** DEFAULT_SHEAR


class Factors:
    """Gross capacity factors of several turbines, in the wind of a map at one height."""

    def __init__(self, curves: Sequence[PowerCurve], map_height: float) -> None:
        self.curves = list(curves)
        self.hubs = [hub_height(curve, map_height) for curve in curves]
        self.speed_ups = np.array([speed_up(map_height, hub) for hub in self.hubs])
        tables = np.stack([*map(_table, curves, self.speed_ups)], axis=-1)
        self._look_up = RegularGridInterpolator(
            (SCALES, SHAPES, DENSITIES), tables, bounds_error=False, fill_value=None
        )

    def of(self, wind: CellWind) -> Floats:
        """Return [cell, turbine], from flat arrays with no gaps."""
        climates = np.column_stack([wind.scale, wind.shape, wind.density])
        # A map's cell covers several of ours in a row, which are then looked up only once.
        starts = np.append(True, (np.abs(np.diff(climates, axis=0)) > 0).any(axis=1))
        return self._look_up(climates[starts])[starts.cumsum() - 1]

    def best(self, factors: Floats, mean_speed: float) -> tuple[int, bool]:
        """Return the turbine with the highest factor of those strong enough, and if none is.

        A class is strong enough if its V_ref is five times the mean speed at the hub. [Classes]
        """
        weakest = REFERENCE_SPEEDS[WEAKEST_CLASS]
        strengths = np.array([REFERENCE_SPEEDS.get(c.iec_class, weakest) for c in self.curves])
        suited = strengths >= 5 * mean_speed * self.speed_ups
        allowed = suited if suited.any() else strengths == strengths.max()
        return int(np.where(allowed, factors, -1).argmax()), not suited.any()


def _table(curve: PowerCurve, speed_up: float) -> Floats:
    """Return [A, k, ρ] of Σ P(v·(ρ/1.225)^(1/3))·share(v) over the capacity. [PowerPerformance]"""
    scales = speed_up * SCALES[:, None, None]
    above = weibull.share_above(SHAPES[None, :, None], scales, speed_classes(curve))
    power = np.column_stack([class_power(curve, density) for density in DENSITIES])
    return -np.diff(above) @ power / curve.capacity
