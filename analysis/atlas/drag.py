"""The geostrophic drag law, which ties the wind over any flat ground to one wind aloft."""

import numpy as np

from stations.records import Floats

KAPPA = 0.4
WATER = 0.0002  # the roughness that stands for water, which files write as 0
DRAG_A, DRAG_B = 1.8, 4.5
EARTH_ROTATION = 7.292e-5  # rad/s
LOWEST_LATITUDE = 10  # the law has no basis at the equator


def coriolis(latitude: float) -> float:
    return 2 * EARTH_ROTATION * float(np.sin(np.radians(max(abs(latitude), LOWEST_LATITUDE))))


def geostrophic_speed(friction: Floats, roughness: Floats, f: float) -> Floats:
    """G = (u*/κ)·sqrt((ln(u*/(f·z0)) − A)² + B²), for a friction velocity u* above zero."""
    return (
        friction / KAPPA * np.sqrt((np.log(friction / (f * roughness)) - DRAG_A) ** 2 + DRAG_B**2)
    )


def friction_velocity(geostrophic: Floats, roughness: Floats, f: float) -> Floats:
    """The inverse of `geostrophic_speed`, by Newton's method on r = ln(u*/(f·z0)) − A."""
    goal = np.log(KAPPA * geostrophic / (f * roughness)) - DRAG_A
    r = goal - 2.3
    for _ in range(3):  # the equation is nearly linear in r, so this reaches 1e-12
        square = r * r + DRAG_B**2
        r = r - (r + 0.5 * np.log(square) - goal) / (1 + r / square)
    return f * roughness * np.exp(r + DRAG_A)


def cross_angle(friction: Floats, geostrophic: Floats) -> Floats:
    """Degrees between the surface wind and the geostrophic wind."""
    return np.degrees(np.arcsin(np.minimum(DRAG_B * friction / (KAPPA * geostrophic), 1)))
