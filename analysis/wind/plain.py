"""From NumPy's NaN to the None of a result."""

from math import isfinite
from typing import Any

from numpy.typing import NDArray


def number(value: Any) -> float | None:
    """A Python float, or None for NaN and infinity."""
    return float(value) if isfinite(value) else None


def numbers(values: NDArray[Any]) -> list[float | None]:
    """`number`, of each."""
    return [value if isfinite(value) else None for value in values.tolist()]
