"""Rounding for print that never contradicts a verdict."""

from collections.abc import Collection


def places_off(value: float, limits: Collection[float]) -> int:
    """The fewest decimal places that keep a value off these limits: 99.7, poor, is not 100."""
    return next((n for n in range(3) if value in limits or round(value, n) not in limits), 3)
