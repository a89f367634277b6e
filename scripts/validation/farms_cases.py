"""The reference farms in Windsite's terms, and IEA Wind Task 37's own wake model."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import shapely

from analysis.atlas.climate import Climate
from analysis.farms.energy import farm_yield
from analysis.farms.layout import Layout
from analysis.farms.results import FarmYield
from analysis.farms.wakes import EXPANSION, in_wind_frame
from analysis.farms.wind import FarmWind, climate_wind
from analysis.fitting.weibull import HOURS_A_YEAR
from analysis.wind.power_curves import CURVE_DENSITY, PowerCurve
from analysis.wind.results import Uncertainty
from windsite.core.messages import Message

FOLDER = "data/farms"
TO_8760_HOURS = 8760 / HOURS_A_YEAR  # the references' year has no leap day
CERTAIN = Uncertainty(0, 0, 0, 0, 0)


@cache
def reference(shared: Path) -> dict:
    return json.loads((shared / FOLDER / "reference.json").read_text())


def curve_of(name: str, listed: dict) -> PowerCurve:
    speeds, power = tuple(listed["speed"]), tuple(listed["power_kW"])
    return PowerCurve(
        name,
        speeds,
        power,
        rated_power=max(power),
        hub_height=listed["hub_m"],
        cut_in=speeds[0],
        cut_out=speeds[-1],
        rotor_diameter=listed["diameter_m"],
        thrust=tuple(listed["ct"]),
    )


def turbine(shared: Path, name: str) -> PowerCurve:
    return curve_of(name, reference(shared)["turbines"][name])


def turbines_of(shared: Path, farm: dict) -> list[PowerCurve]:
    names = farm.get("turbines") or [farm["turbine"]] * len(farm["x"])
    return [turbine(shared, name) for name in names]


def points_of(farm: dict) -> np.ndarray:
    return np.column_stack([farm["x"], farm["y"]]).astype(float)


def wind_of(climate: dict, density: float = CURVE_DENSITY) -> FarmWind:
    """A wind that is the same at every height, as the references' is."""
    frequency, scale, shape = (np.array(climate[key], float) for key in ("frequency", "A", "k"))
    sectors = Climate(frequency / frequency.sum(), scale, shape)
    wind = climate_wind(Message("A reference climate"), 80, sectors, density, CERTAIN)
    return FarmWind(**vars(wind) | {"shear": 0})


def solved(
    shared: Path, farm: dict, expansion: float = EXPANSION, density: float = CURVE_DENSITY
) -> FarmYield:
    factors = farm.get("speed_factor_by_turbine_and_sector")
    layout, wind = Layout.of(points_of(farm)), wind_of(farm["climate"], density)
    factors = factors and np.array(factors)
    return farm_yield(layout, turbines_of(shared, farm), wind, factors, expansion)


class TaskThirtySeven:
    """A case of IEA Wind Task 37, and its Gaussian wakes as an `optimiser.WakeModel`."""

    EXPANSION = 0.0324555

    def __init__(self, case: dict) -> None:
        self.case, self.turbine = case, case["turbine"]
        self.directions = np.array(case["directions"])
        self.hours = 8760 * np.array(case["frequency"]) / sum(case["frequency"])
        self.boundary = shapely.Point(0, 0).buffer(case["boundary_radius_m"], quad_segs=128)

    def wakes(self, east: np.ndarray, north: np.ndarray) -> np.ndarray:
        """The square of each deficit, since they add in quadrature."""
        x, y = in_wind_frame(np.stack([east, north], -1)[..., None, :], self.directions)
        diameter = self.turbine["diameter_m"]
        width = self.EXPANSION * np.maximum(x, 0) + diameter / np.sqrt(8)
        on_axis = 1 - np.sqrt(1 - self.turbine["ct"] * diameter**2 / (8 * width**2))
        return (x > 0) * on_axis**2 * np.exp(-np.minimum((y / width) ** 2, 100))

    def energy(self, wakes: np.ndarray) -> np.ndarray:
        """MWh a year."""
        speed = self.case["speed"] * (1 - np.sqrt(wakes))
        low, rated = self.turbine["cut_in"], self.turbine["rated_speed"]
        part = np.clip((speed - low) / (rated - low), 0, 1)
        return self.turbine["rated_kW"] / 1000 * (part * part * part) @ self.hours

    def energy_of(self, points: np.ndarray) -> float:
        offsets = points[None] - points[:, None]
        return float(self.energy(self.wakes(*offsets.transpose(2, 0, 1)).sum(axis=0)).sum())
