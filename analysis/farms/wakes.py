"""The Park2 wake model. Lengths are m, speeds m/s, and directions those the wind comes from."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from analysis.wind.power_curves import CURVE_DENSITY, PowerCurve
from stations.records import Floats
from windsite.core.messages import Refusal

EXPANSION = 0.09  # of a wake's radius, for each metre downwind; the usual value on land
DIRECTIONS = np.arange(0.5, 360, dtype=np.float64)
SPEED_STEP = 0.5


def waked_speeds(
    points: Floats,
    turbines: Sequence[PowerCurve],
    directions: Floats,
    free: Floats | float,
    density: float = CURVE_DENSITY,
    expansion: float = EXPANSION,
) -> Floats:
    """Return the speed at each rotor, as [direction, turbine, speed]. [Park]

    `points` is [turbine, east and north], and the `free` speeds broadcast to the result. A turbine
    at its own waked speed u slows each rotor behind it by u·(1 − √(1 − Ct(u)))·`wake_reach`. A
    rotor has its free speed less the plain sum of those.
    """
    downwind, across = in_wind_frame(points, directions[:, None])
    order = np.argsort(downwind, axis=1)
    x, y = (np.take_along_axis(values, order, axis=1) for values in (downwind, across))
    models = list(dict.fromkeys(turbines))
    model = np.array([models.index(curve) for curve in turbines])[order]
    radius = np.array([diameter_of(curve) / 2 for curve in models])[model]
    hub = np.array([curve.hub_height for curve in models])[model]

    speeds = np.zeros((*order.shape, 1)) + free
    slowing, rows = np.zeros(speeds.shape), np.arange(len(directions))  # `slowing` is in `order`
    for rank in range(len(turbines)):
        own, ahead = np.s_[:, rank, None], np.s_[:, :rank]
        off_axis = np.sqrt((y[own] - y[ahead]) ** 2 + (hub[own] - hub[ahead]) ** 2)
        reach = wake_reach(x[own] - x[ahead], off_axis, radius[ahead], radius[own], expansion)
        u = np.maximum(speeds[rows, order[:, rank]] - (reach[:, None] @ slowing[ahead])[:, 0], 0)
        speeds[rows, order[:, rank]] = u
        for number, curve in enumerate(models):
            same = model[:, rank] == number
            slowing[same, rank] = initial_deficit(curve, u[same], density)
    return speeds


def in_wind_frame(points: Floats, direction: ArrayLike) -> tuple[Floats, Floats]:
    """Return how far points lie downwind, −(east·sin θ + north·cos θ), and across the wind."""
    east, north, angle = points[..., 0], points[..., 1], np.radians(direction)
    sine, cosine = np.sin(angle), np.cos(angle)
    return -(east * sine + north * cosine), east * cosine - north * sine


def initial_deficit(curve: PowerCurve, speeds: Floats, density: float) -> Floats:
    """Return the m/s that the wind loses just behind a rotor: u·(1 − √(1 − Ct)). [Park]"""
    return speeds * (1 - np.sqrt(1 - curve.thrust_at(curve_speeds(curve, speeds, density))))


def wake_reach(
    downwind: Floats,
    off_axis: Floats,
    source: Floats | float,
    rotor: Floats | float,
    expansion: float,
) -> Floats:
    """Return the part of a wake's `initial_deficit` that a rotor feels. [Park]

    With R the radius of the `source`, it is (R/(R + k·x))² times the share of the rotor that lies
    within the wake, a circle of radius R + k·x.
    """
    wake = source + expansion * downwind
    touched = (downwind > 0) & (off_axis < wake + rotor)
    wake, gap, start, radius = (
        np.broadcast_to(values, touched.shape)[touched]
        for values in (wake, off_axis, source, rotor)
    )
    reach = np.zeros(touched.shape)
    reach[touched] = (start / wake) ** 2 * _shared_area(wake, radius, gap) / (np.pi * radius**2)
    return reach


def curve_speeds(curve: PowerCurve, speeds: Floats, density: float) -> Floats:
    """Return the speeds at which to read power and thrust: v·(ρ/1.225)^(1/3). [PowerPerformance]

    As in `energy_yield.class_power`, a turbine stops at the true speeds. There the result is ∞.
    """
    stopped = (speeds < curve.cut_in) | (speeds > curve.cut_out)
    equivalent = np.minimum(speeds * np.cbrt(density / CURVE_DENSITY), curve.cut_out)
    return np.where(stopped, np.inf, equivalent)


def diameter_of(curve: PowerCurve) -> float:
    """Return the rotor's diameter, or refuse a turbine that has none."""
    if curve.rotor_diameter is None:
        raise Refusal(
            "The turbine “%(name)s” has no rotor diameter, so its wake is not known. "
            "Give --rotor-diameter.",
            name=curve.name,
        )
    return curve.rotor_diameter


def _shared_area(first: Floats, second: Floats, gap: Floats) -> Floats:
    """The area common to two circles of these radii: a segment of each."""
    area, gap = np.zeros(gap.shape), np.maximum(gap, 1e-9)
    for own, other in ((first, second), (second, first)):
        half_angle = np.arccos(np.clip((gap**2 + own**2 - other**2) / (2 * gap * own), -1, 1))
        area += own**2 * (half_angle - np.sin(2 * half_angle) / 2)
    return area
