"""From NumPy's NaN to the None of a result."""

from math import isfinite
from typing import Any

from numpy.typing import NDArray


def number(value: Any) -> float | None:
    return float(value) if isfinite(value) else None


def numbers(values: NDArray[Any]) -> list[float | None]:
    return [value if isfinite(value) else None for value in values.tolist()]
