"""One month beside the same month of earlier years."""

from dataclasses import dataclass
from datetime import date
from statistics import fmean

from analysis.wind.results import Assessment, Period
from reports.charts.station import standing_steps

LEAST_COVERAGE = 0.7
FEWEST_YEARS = 3


@dataclass(frozen=True)
class MonthAgainstNormal:
    """At the anemometer. A month that is poorly covered, or has no normal, is not compared."""

    period: Period | None  # None with no readings in the month
    years: int  # behind the normal
    normal_speed: float | None = None
    normal_power: float | None = None
    departure: float | None = None  # mean speed / normal − 1
    rank: int | None = None  # 1 for the windiest of `years` + 1
    crosses_step: bool = False

    @property
    def out_of(self) -> int:
        return self.years + 1


def against_normal(assessment: Assessment, month: date) -> MonthAgainstNormal:
    key = f"{month:%Y-%m}"
    seen = [each for each in assessment.year_months if each.mean_speed is not None]
    period = next((each for each in seen if each.key == key), None)
    earlier = [
        each for each in seen if each.key < key and each.key[5:] == key[5:] and _is_covered(each)
    ]
    if len(earlier) < FEWEST_YEARS:
        return MonthAgainstNormal(period, len(earlier))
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
        crosses_step=any(
            not step.applied and earlier[0].key <= step.last_month_before < key
            for step in standing_steps(assessment)
        ),
    )


def _is_covered(period: Period) -> bool:
    # A monthly mean comes with no count of its readings.
    return period.coverage is None or period.coverage >= LEAST_COVERAGE
