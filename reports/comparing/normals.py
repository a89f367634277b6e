"""One month beside the same month of the five years before."""

from dataclasses import dataclass
from datetime import date
from statistics import fmean

from analysis.wind.results import Assessment, Period
from analysis.wind.steps import is_large

LEAST_COVERAGE = 0.7
FEWEST_YEARS, MOST_YEARS = 3, 5


@dataclass(frozen=True)
class MonthAgainstNormal:
    """A month beside its normal, at the anemometer. A poorly covered one is not compared."""

    period: Period | None  # None with no readings in the month
    years: int  # behind the normal
    normal_speed: float | None = None
    normal_power: float | None = None
    departure: float | None = None  # mean speed / normal − 1
    rank: int | None = None  # 1 for the windiest of `years` + 1
    after_step: bool = False  # a step has left too few years for a normal

    @property
    def out_of(self) -> int:
        return self.years + 1


def against_normal(assessment: Assessment, month: date) -> MonthAgainstNormal:
    """The normal is the month's mean in the five years before, and never crosses a large step."""
    key = f"{month:%Y-%m}"
    seen = [each for each in assessment.year_months if each.mean_speed is not None]
    period = next((each for each in seen if each.key == key), None)
    keys = {f"{month.year - back}-{month:%m}" for back in range(1, MOST_YEARS + 1)}
    recent = [each for each in seen if each.key in keys and _is_covered(each)]
    steps = (step for step in assessment.steps if step.unresolved and is_large(step))
    changed = max((s.last_month_before for s in steps if s.last_month_before < key), default="")
    earlier = [each for each in recent if each.key > changed]
    if len(earlier) < FEWEST_YEARS:
        return MonthAgainstNormal(period, len(earlier), after_step=len(recent) >= FEWEST_YEARS)
    speeds = [each.mean_speed or 0 for each in earlier]
    powers = [each.power_density for each in earlier if each.power_density is not None]
    normal = (len(earlier), fmean(speeds), fmean(powers) if powers else None)
    if not (period and _is_covered(period) and any(speeds)):
        return MonthAgainstNormal(period, *normal)
    speed = period.mean_speed or 0
    return MonthAgainstNormal(
        period,
        *normal,
        departure=speed / fmean(speeds) - 1,
        rank=1 + sum(other > speed for other in speeds),
    )


def _is_covered(period: Period) -> bool:
    # A monthly mean comes with no count of its readings.
    return period.coverage is None or period.coverage >= LEAST_COVERAGE
