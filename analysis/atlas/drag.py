"""The geostrophic drag law, which ties the wind over any flat ground to one wind aloft."""

import numpy as np

from stations.records import Floats

KAPPA = 0.4
WATER = 0.0002  # the roughness that stands for water, which files write as 0
DRAG_A, DRAG_B = 1.8, 4.5
EARTH_ROTATION = 7.292e-5  # rad/s
LOWEST_LATITUDE = 10  # the drag law has no basis at the equator


def coriolis(latitude: float) -> float:
    """f = 2Ω·sin|φ| in 1/s, from a latitude φ in degrees of at least LOWEST_LATITUDE. [Atlas]"""
    return 2 * EARTH_ROTATION * float(np.sin(np.radians(max(abs(latitude), LOWEST_LATITUDE))))


def geostrophic_speed(friction: Floats, roughness: Floats, f: float) -> Floats:
    """G = (u*/κ)·√((ln(u*/(f·z0)) − A)² + B²) in m/s, for u* above 0 m/s and z0 in m. [Atlas]"""
    return (
        friction / KAPPA * np.sqrt((np.log(friction / (f * roughness)) - DRAG_A) ** 2 + DRAG_B**2)
    )


def friction_velocity(geostrophic: Floats, roughness: Floats, f: float) -> Floats:
    """u* in m/s: the inverse of `geostrophic_speed`, by Newton's method on ln(u*/(f·z0)) − A."""
    goal = np.log(KAPPA * geostrophic / (f * roughness)) - DRAG_A
    r = goal - 2.3
    for _ in range(3):  # the equation is nearly linear in r, so this reaches 1e-12
        square = r * r + DRAG_B**2
        r = r - (r + 0.5 * np.log(square) - goal) / (1 + r / square)
    return f * roughness * np.exp(r + DRAG_A)


def cross_angle(friction: Floats, geostrophic: Floats) -> Floats:
    """Degrees between the surface wind and the geostrophic wind: arcsin(B·u*/(κ·G)). [Atlas]"""
    return np.degrees(np.arcsin(np.minimum(DRAG_B * friction / (KAPPA * geostrophic), 1)))
