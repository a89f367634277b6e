"""The charts that a station's assessment can support."""

from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from analysis.wind.results import Assessment, DirectionStep, Step
from reports.charts import roses, speeds, years
from reports.charts.base import Chart
from reports.formatting import formats, labels


class Captioned(NamedTuple):
    chart: Chart
    title: str


def station_charts(assessment: Assessment, height: float | None = None) -> dict[str, Captioned]:
    """Return a station's main charts by key. None is drawn until it is shown."""
    height = height or assessment.profile.assessment_height
    titled = [*_distribution(assessment), *_cycles(assessment, height), *_years(assessment)]
    titled += _turns(assessment)
    return {key: Captioned(chart, title) for key, chart, title in titled}


def standing_steps(assessment: Assessment) -> list[Step]:
    """The steps to take seriously: corrected, or credible and not dismissed."""
    return [step for step in assessment.steps if step.applied or step.unresolved]


def turn_keys(step: DirectionStep) -> tuple[str, str]:
    """Return the keys of the roses before and after a turn of the vane."""
    return f"turn-{step.last_month_before}-before", f"turn-{step.last_month_before}-after"


def _turns(assessment: Assessment) -> Iterator[tuple[str, Chart, str]]:
    titles = _("As measured, up to %(month)s"), _("As measured, after %(month)s")
    for step in assessment.direction_steps:
        month = {"month": formats.month_year(step.last_month_before)}
        sides = zip(turn_keys(step), (step.rose_before, step.rose_after), titles, strict=True)
        yield from (
            (key, roses.wind_rose(rose), title % month) for key, rose, title in sides if rose
        )


def _distribution(assessment: Assessment) -> Iterator[tuple[str, Chart, str]]:
    description, profile = assessment.description, assessment.profile
    if description.histogram and any(description.histogram.observed):
        corrected = bool(assessment.long_term and assessment.long_term.applied)
        drawn = speeds.histogram(description.histogram, corrected)
        yield "histogram", drawn, labels.at_anemometer(_("Speeds at %(height)s m"), assessment)
    if (rose := description.rose) and any(rose.shares):
        title = labels.at_anemometer(_("Wind rose at %(height)s m"), assessment)
        yield "rose", roses.wind_rose(rose), title
        energy = roses.energy_rose(rose.directions, rose.energy_shares)
        yield "energy_rose", energy, _("Energy by direction")
    if assessment.durations:
        curves = speeds.duration(assessment.durations, profile.cut_in, profile.feasible_hours)
        yield "duration", curves, _("Speed-duration curves; the dot is the feasibility limit")


def _cycles(assessment: Assessment, height: float) -> Iterator[tuple[str, Chart, str]]:
    months = [
        next((each for each in month.heights if each.height == height), None)
        for month in assessment.months
    ]
    if any(months):
        power = [month.power_density if month else None for month in months]
        classes = [month.resource_class if month else None for month in months]
        yield "months", speeds.power_by_month(power, classes, height), _("Power density by month")
    hours = sorted(assessment.description.hours, key=lambda hour: hour.local)
    if len(hours) > 1:
        cycle = speeds.daily_cycle(
            [hour.local for hour in hours],
            [hour.mean_speed for hour in hours],
            [hour.calm_share for hour in hours],
        )
        yield "day", cycle, labels.at_anemometer(_("Daily cycle at %(height)s m"), assessment)


def _years(assessment: Assessment) -> Iterator[tuple[str, Chart, str]]:
    if assessment.trend and len(assessment.trend.series) > 1:
        base = assessment.base_period
        shaded = (base.first, base.last) if base and base.basis != "long_term" else None
        trend = years.trend(assessment.trend, standing_steps(assessment), shaded)
        yield "trend", trend, _("Annual mean speed, with its trend and steps")
    shares = {month.key: month.coverage for month in assessment.year_months}
    if any(shares.values()):
        yield "coverage", years.coverage(shares), _("Share of the expected readings, by month")
