"""A power curve as a file gives it, before a person supplies what it lacks."""

from dataclasses import dataclass
from typing import Self

from analysis.wind.power_curves import check_points

IDLE_DRAW = 0.05  # measured curves go this share of their peak below zero, in light wind
LOWEST_CUT_OUT = 20  # a curve that just ends below this speed was not measured to the end


@dataclass(frozen=True)
class Draft:
    """Speeds in m/s and power in kW, at standard density. What the file leaves open is None."""

    speeds: tuple[float, ...]
    power: tuple[float, ...]
    cut_in: float
    cut_out: float | None
    rated_power: float | None
    name: str | None = None
    hub_height: float | None = None
    rotor_diameter: float | None = None

    @classmethod
    def of(cls, points: list[tuple[float, float]], unit_stated: bool) -> Self:
        """With the figures that follow from the points alone."""
        peak = max((power for _, power in points), default=0)
        speeds = tuple(round(speed, 4) for speed, _ in points)
        power = tuple(0.0 if -IDLE_DRAW * peak <= kw < 0 else round(kw, 6) for _, kw in points)
        check_points(speeds, power)

        turning = [index for index, kw in enumerate(power) if kw > 0]
        first, last = turning[0], turning[-1]
        starts_gently = first > 0 and speeds[first] - speeds[first - 1] <= 1
        stops = last < len(speeds) - 1 or speeds[last] >= LOWEST_CUT_OUT
        return cls(
            speeds,
            power,
            cut_in=speeds[first - 1 if starts_gently else first],
            cut_out=speeds[last] if stops else None,
            # A person's own figure is all that can show bare numbers to be watts.
            rated_power=max(power) if unit_stated else None,
        )
