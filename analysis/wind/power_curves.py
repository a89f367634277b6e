"""A turbine's power and thrust curves, checked for sense when they are made."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import pi

import numpy as np

from stations.records import Floats
from windsite.core.messages import Refusal

CURVE_DENSITY = 1.225  # kg/m³, the air for which curves are stated
BETZ_LIMIT = 16 / 27
FEWEST_POINTS, MOST_POINTS = 4, 1000
LARGEST_TURBINE = 30_000  # kW
HIGHEST_SPEED = 60
LOWEST_HUB, HIGHEST_HUB = 5, 300
# Small turbines are rated at 11 m/s, and peak up to half as high again.
PEAK_TO_RATED = (0.7, 1.6)
# Measured curves scatter by a few per cent of their peak. A deeper dip is a mistyped point.
DEEPEST_DIP = 0.15
# Between the last point and cut-out the last power is held, so the curve must have levelled off.
LEAST_LAST_SPEED = 10
# IEC 61400-1's classes, by the 50-year speed that each is built for. S is the maker's own design.
REFERENCE_SPEEDS, SPECIAL_CLASS = {"III": 37.5, "II": 42.5, "I": 50.0}, "S"
USUAL_HIGHEST_TEMPERATURE = 40  # °C, up to which a turbine of those classes must run
TEMPERATURES = (25, 60)
# The range of a thrust curve's peak. Makers give a little over 1 in light wind.
PEAK_THRUST = (0.3, 2)
BEST_INDUCTION = 0.2764  # gives the usual thrust coefficient of 0.8, where a rotor works best


@dataclass(frozen=True)
class PowerCurve:
    """A power curve at standard air density, in m/s at the hub, kW and m."""

    name: str
    speeds: tuple[float, ...]
    power: tuple[float, ...]
    rated_power: float
    hub_height: float
    cut_in: float
    cut_out: float
    rotor_diameter: float | None = None
    iec_class: str = ""  # where it is known
    highest_temperature: int = USUAL_HIGHEST_TEMPERATURE  # °C at which it runs
    thrust: tuple[float, ...] = ()  # the coefficient Ct at each of `speeds`, where it is known

    def __post_init__(self) -> None:
        check_points(self.speeds, self.power)
        check_thrust(self.speeds, self.thrust)
        self._check_limits()
        self._check_design()
        if self.rotor_diameter is not None:
            self._check_rotor(self.rotor_diameter)

    @property
    def capacity(self) -> float:
        """The rating, or the curve's peak where higher: a low rating flatters a capacity factor."""
        return max(self.rated_power, *self.power)

    def power_at(self, speeds: Floats) -> Floats:
        """Linear between the points, held from the last to cut-out, and 0 outside operation."""
        speeds = np.asarray(speeds, float)
        known_speeds, known_power = self.speeds, self.power
        if self.cut_in < known_speeds[0]:
            known_speeds, known_power = (self.cut_in, *known_speeds), (0, *known_power)
        stopped = (speeds < self.cut_in) | (speeds > self.cut_out)
        return np.where(stopped, 0.0, np.interp(speeds, known_speeds, known_power))

    def thrust_at(self, speeds: Floats) -> Floats:
        """Return the thrust coefficient: the maker's, or else `estimated_thrust`.

        It is linear between the points, at most 1, and 0 outside operation.
        """
        points = (self.speeds, self.thrust) if self.thrust else estimated_thrust(self)
        stopped = (speeds < self.cut_in) | (speeds > self.cut_out)
        return np.where(stopped, 0.0, np.minimum(np.interp(speeds, *points), 1))

    def _check_limits(self) -> None:
        peak = max(self.power)
        low, high = PEAK_TO_RATED
        if not low * self.rated_power <= peak <= high * self.rated_power:
            raise Refusal(
                "The curve peaks at %(peak)g kW, but the rated power is %(rated)g kW. "
                "Give both in kW.",
                peak=peak,
                rated=self.rated_power,
            )
        if not LOWEST_HUB <= self.hub_height <= HIGHEST_HUB:
            raise Refusal(
                "Give a hub height between %(low)d and %(high)d m.",
                low=LOWEST_HUB,
                high=HIGHEST_HUB,
            )
        half_power_speed = self.speeds[int(np.argmax(np.array(self.power) >= peak / 2))]
        if not 0 <= self.cut_in < half_power_speed < self.cut_out <= HIGHEST_SPEED:
            raise Refusal(
                "The turbine reaches half its power at %(speed)g m/s. Give a cut-in speed below "
                "that, and a cut-out speed above it and at most %(highest)d m/s.",
                speed=half_power_speed,
                highest=HIGHEST_SPEED,
            )

    def _check_design(self) -> None:
        low, high = TEMPERATURES
        if self.iec_class not in ("", *REFERENCE_SPEEDS, SPECIAL_CLASS):
            raise Refusal("Give the IEC class as I, II, III or S, or leave it empty.")
        if self.highest_temperature not in range(low, high + 1):
            raise Refusal(
                "Give a highest temperature of %(low)d to %(high)d whole °C.", low=low, high=high
            )

    def _check_rotor(self, diameter: float) -> None:
        if not 0 < diameter < 2 * self.hub_height:
            raise Refusal(
                "A rotor %(diameter)g m across does not fit a hub height of %(height)g m. "
                "Correct one of them.",
                diameter=diameter,
                height=self.hub_height,
            )
        speeds, power = np.array(self.speeds), np.array(self.power)
        in_the_wind = CURVE_DENSITY / 2 * pi * (diameter / 2) ** 2 * speeds**3 / 1000
        # Near cut-in, a measured curve's scatter exceeds the little power that there is.
        impossible = (power > BETZ_LIMIT * in_the_wind) & (power > self.rated_power / 10)
        if impossible.any():
            raise Refusal(
                "At %(speed)g m/s the curve gives more power than a rotor %(diameter)g m across "
                "can take from the wind (the Betz limit). Check the diameter and the units.",
                speed=float(speeds[impossible][0]),
                diameter=diameter,
            )


@lru_cache(maxsize=64)
def estimated_thrust(curve: PowerCurve) -> tuple[Floats, Floats]:
    """Estimate thrust coefficients from power. Return speeds in m/s, and Ct at each. [Windsite]

    q is P/v³ over its greatest value, and 1 below that speed. By momentum theory, the induction
    a ≤ 1/3 solves a·(1 − a)² = q·a₀·(1 − a₀)², with a₀ = 0.2764. Then Ct = 4a·(1 − a).
    """
    listed = np.array([v for v in curve.speeds if v > 0 and curve.cut_in <= v <= curve.cut_out])
    efficiency = curve.power_at(listed) / listed**3
    # Ct falls steeply above rated power, where a table may have no points.
    speeds = np.union1d(listed, np.arange(np.ceil(listed[0]), np.floor(curve.cut_out) + 1))
    q = np.minimum(curve.power_at(speeds) / speeds**3 / efficiency.max(), 1)
    q[speeds <= listed[efficiency.argmax()]] = 1
    target = q * BEST_INDUCTION * (1 - BEST_INDUCTION) ** 2
    induction = 4 / 3 * np.sin(np.arcsin(np.sqrt(27 / 4 * target)) / 3) ** 2  # the cubic's root
    return speeds, 4 * induction * (1 - induction)


def check_thrust(speeds: tuple[float, ...], thrust: tuple[float, ...]) -> None:
    """Refuse values that cannot be thrust coefficients at these speeds. There may be none."""
    low, high = PEAK_THRUST
    fits = len(thrust) == len(speeds) and all(0 <= value <= high for value in thrust)
    if thrust and not (fits and max(thrust) >= low):
        raise Refusal(
            "The thrust coefficients (Ct) must be one for each speed, from 0 to %(high)g, with a "
            "peak near 0.8. Correct them, or leave them out to have them estimated.",
            high=high,
        )


def check_points(speeds: tuple[float, ...], power: tuple[float, ...]) -> None:
    """Refuse points that cannot be a power curve in m/s and kW."""
    if len(speeds) != len(power) or not FEWEST_POINTS <= len(speeds) <= MOST_POINTS:
        raise Refusal(
            "A power curve needs %(fewest)d to %(most)d points, each a speed and a power.",
            fewest=FEWEST_POINTS,
            most=MOST_POINTS,
        )
    for speed, value in zip(speeds, power, strict=True):
        if not (0 <= speed <= HIGHEST_SPEED and 0 <= value <= LARGEST_TURBINE):
            raise Refusal(
                "The curve has %(power)g kW at %(speed)g m/s. Give speeds of 0 to %(highest)d m/s "
                "and powers of 0 to %(largest)d kW.",
                power=value,
                speed=speed,
                highest=HIGHEST_SPEED,
                largest=LARGEST_TURBINE,
            )
    for earlier, later in pairwise(speeds):
        if later <= earlier:
            raise Refusal(
                "The curve has %(later)g m/s after %(earlier)g m/s. "
                "List each speed once, in ascending order.",
                later=later,
                earlier=earlier,
            )
    if max(power) == 0:
        raise Refusal("The curve has no power at any speed. Check the power column.")
    rim = np.minimum(np.maximum.accumulate(power), np.maximum.accumulate(power[::-1])[::-1])
    dips = rim - power > DEEPEST_DIP * max(power)
    if dips.any():
        raise Refusal(
            "The power falls at %(speed)g m/s and then rises again. Check the points around it.",
            speed=speeds[dips.argmax()],
        )
    if speeds[-1] < LEAST_LAST_SPEED or power[0] > max(power) / 2:
        raise Refusal(
            "The curve runs from %(first)g to %(last)g m/s. "
            "Give all of it, from cut-in to full power.",
            first=speeds[0],
            last=speeds[-1],
        )
