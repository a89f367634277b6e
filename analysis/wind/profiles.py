"""A profile is the settings of the one pipeline: ours, and those of five published studies."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date
from typing import Self

LOWEST_HEIGHT, HIGHEST_HEIGHT = 2, 300  # m
# Raise it whenever a change alters results, the atlas's or a caveat's wording included: every
# stored one then becomes stale.
METHOD_VERSION = 6


@dataclass(frozen=True)
class Profile:
    key: str
    # A key of `estimators.ESTIMATORS`, or "best": the lowest χ² of the first five.
    estimator: str = "wind_atlas"
    # "all_hours": fit the windy hours and weight every figure by their share.
    # "left_out": the same fit, but only hours are weighted. "fitted": calms join the fit.
    calms: str = "all_hours"
    heights: tuple[float, ...] = (10, 50, 80, 100)
    assessment_height: float = 50
    # "site" (logarithmic where the station has a roughness, else "power"), "power",
    # "logarithmic", "justus_mikhail" or "atlas".
    height_law: str = "site"
    density: str = "site"  # or "standard", or "linear" in elevation
    cut_in: float = 3
    cut_out: float = 25
    fair_from: float = 100
    good_from: float = 300
    great_above: float = 700
    feasible_hours: float = 4000
    balanced: bool = True  # weight months by their length, and times of day equally
    steps: str = "accepted"  # which steps are corrected: "none", "accepted" or "detected"
    night_correction: bool = True
    standard_roughness: float = 0.03  # the ground that the "atlas" law refers to
    start: date | None = None
    end: date | None = None

    @property
    def class_limits(self) -> tuple[float, float, float]:
        return self.fair_from, self.good_from, self.great_above

    @property
    def has_base_period(self) -> bool:
        """Return whether the verdict is of the recent years that agree, and not of all."""
        return self.calms == "all_hours"

    @property
    def counting(self) -> "Profile":
        """Return the profile with only the settings that bear on how the readings are counted.

        Most studies share them.
        """
        return Profile(
            "counting",
            calms="all_hours" if self.calms == "all_hours" else "left_out",
            height_law="atlas" if self.height_law == "atlas" else "site",
            density="site" if self.density == "site" else "standard",
            balanced=self.balanced,
            steps=self.steps,
            night_correction=self.night_correction,
            start=self.start,
            end=self.end,
        )

    def within(self, start: date | None, end: date | None) -> Self:
        """The same, for the part of its period that lies between these days."""
        return replace(
            self,
            start=max(filter(None, (self.start, start)), default=None),
            end=min(filter(None, (self.end, end)), default=None),
        )

    def at_height(self, height: float | None) -> Self:
        """The same, with its verdict at another height."""
        if height is None or height == self.assessment_height:
            return self
        heights = tuple(sorted({*self.heights, self.assessment_height}))
        return replace(self, heights=heights, assessment_height=height)


def _study(
    key: str,
    estimator: str,
    calms: str,
    heights: tuple[float, ...],
    height_law: str,
    cut_in: float = 3,
    corrected: bool = False,
) -> Profile:
    return Profile(
        key,
        estimator=estimator,
        calms=calms,
        heights=heights,
        assessment_height=heights[-1],
        height_law=height_law,
        density="standard",
        cut_in=cut_in,
        balanced=False,
        steps="detected" if corrected else "none",
        night_correction=corrected,
    )


RECOMMENDED = Profile("recommended")
PROFILES = {
    profile.key: profile
    for profile in (
        RECOMMENDED,
        _study("east-azerbaijan", "best", "fitted", (10, 20, 40), "justus_mikhail"),
        # The study chose moments for every station. No office's own key can hold a full stop.
        _study("east-azerbaijan.moments", "moments", "fitted", (10, 20, 40), "justus_mikhail"),
        _study("yazd", "graphical_variant", "left_out", (10, 50), "power"),
        _study("sistan", "maximum_likelihood", "left_out", (10, 50), "power"),
        _study("kermanshah", "wind_atlas", "fitted", (40,), "atlas", corrected=True),
        _study("ardabil", "graphical_variant", "left_out", (10, 20, 30, 40, 50), "power", cut_in=4),
    )
}


def places_off(value: float, limits: Collection[float]) -> int:
    """The fewest decimal places that keep a value off these limits: 99.7, poor, is not 100."""
    return next((n for n in range(3) if value in limits or round(value, n) not in limits), 3)
