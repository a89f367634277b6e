"""What a person chooses about a downscaling study."""

import re
from dataclasses import dataclass

from analysis.downscaling.daily import Years
from windsite.core.messages import Refusal

MOST_MEMBERS = 100
MOST_PERIODS = 30
LONGEST_SHIFT = 3
SHORTEST_PERIOD = 5
GROUPING_NAMES = ("monthly", "seasonal", "annual")
# The regression is fitted to speed^(1 / power).
TRANSFORM_POWERS = {"none": 1, "two_thirds": 1.5, "square_root": 2, "fourth_root": 4}


@dataclass(frozen=True)
class Settings:
    calibration: Years
    validation: Years
    baseline: Years | None = None  # None: the historical run's years from 1961 to 2014
    periods: tuple[Years, ...] = ()  # none: each scenario's decades
    members: int = 20
    seed: int = 1
    # The rest is for the regression alone.
    predictors: tuple[str, ...] = ()  # none: chosen stepwise
    grouping: str = "monthly"
    transform: str = "two_thirds"  # the square root's tail is too long at many stations
    lag: bool = True
    shift: int = 0  # a day's wind goes with the predictors of so many days before
    calm_threshold: float | None = None  # m/s; giving one asks for the conditional form

    def __post_init__(self) -> None:
        if shared := self.calibration.shared_with(self.validation):
            raise Refusal(
                "%(years)s would serve both to calibrate and to validate, which flatters the "
                "model. Choose years that do not overlap.",
                years=str(shared),
            )
        if not 1 <= self.members <= MOST_MEMBERS:
            raise Refusal("Ask for 1 to %(most)d ensemble members.", most=MOST_MEMBERS)
        if self.seed < 0:
            raise Refusal("The seed must be a whole number, 0 or more.")
        if abs(self.shift) > LONGEST_SHIFT:
            raise Refusal("Shift the predictors by %(most)d days at most.", most=LONGEST_SHIFT)
        if self.calm_threshold is not None and not 0 <= self.calm_threshold <= 5:
            raise Refusal("The threshold of a calm day must be between 0 and 5 m/s.")
        if len(self.periods) > MOST_PERIODS:
            raise Refusal("Ask for %(most)d periods at most.", most=MOST_PERIODS)
        for years in (self.baseline, *self.periods):
            if years and years.length < SHORTEST_PERIOD:
                raise Refusal(
                    "%(years)s is too short to show a climate. Take %(needed)d years or more.",
                    years=str(years),
                    needed=SHORTEST_PERIOD,
                )


def parse_periods(text: str) -> tuple[Years, ...]:
    """Read periods from text such as `2021-2030, 2031-2040`."""
    return tuple(sorted({Years.parse(part) for part in re.split("[,;،]", text) if part.strip()}))


def parse_names(text: str) -> tuple[str, ...]:
    """Read predictors' names from text such as `p__u, p__v`."""
    names = (part.strip().lower() for part in re.split("[,;،]", text))
    return tuple(dict.fromkeys(name for name in names if name))
