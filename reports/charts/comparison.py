"""Several stations on the same axes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from analysis.wind.profiles import Profile
from analysis.wind.results import Assessment, Verdict
from reports.charts import palette
from reports.charts.base import Chart, chart, name_ticks
from reports.charts.speeds import month_axis
from reports.charts.station import Captioned
from reports.formatting import formats, labels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MARKERS = "os^Dvx"
LONGEST_NAME = 22
Points = Sequence[tuple[float, float | None]]
LONGEST_RANKED_NAME = 24


def comparison_charts(assessments: Mapping[str, Assessment]) -> dict[str, Captioned]:
    """Return the charts that compare assessments, which are all of one profile and height."""
    height = {"height": formats.plain(next(iter(assessments.values())).profile.assessment_height)}
    speed, power = _("Speed (m/s)"), _("Power density (W/m²)")
    kinds = {
        "months": (_months, "", power, _("Power density at %(height)s m by month") % height),
        "duration": (
            _duration,
            speed,
            _("Hours a year above"),
            _("Speed-duration curves at %(height)s m") % height,
        ),
        "day": (_day, _("Local standard time"), speed, _("Daily cycle at the anemometer")),
        "years": (_years, "", speed, _("Annual mean speed at the anemometer")),
    }
    charts = {}
    for key, (points_of, across, up, title) in kinds.items():
        series = {name: list(points_of(each)) for name, each in assessments.items()}
        if any(value is not None for points in series.values() for _at, value in points):
            charts[key] = Captioned(lines(series, across, up, key), title)
    return charts


def _months(assessment: Assessment) -> Iterator[tuple[float, float | None]]:
    for month in assessment.months:
        yield int(month.key), month.assessed.power_density if month.assessed else None


def _duration(assessment: Assessment) -> Iterator[tuple[float, float]]:
    for curve in assessment.durations:
        if curve.height == assessment.profile.assessment_height:
            yield from (each for each in zip(curve.speeds, curve.hours, strict=True) if each[1] > 5)


def _day(assessment: Assessment) -> list[tuple[float, float]]:
    return sorted((hour.local, hour.mean_speed) for hour in assessment.description.hours)


def _years(assessment: Assessment) -> Iterator[tuple[float, float | None]]:
    """The well-covered years only, with a break at each of the others."""
    if means := dict(assessment.trend.series if assessment.trend else []):
        yield from ((year, means.get(year)) for year in range(min(means), max(means) + 1))


@chart(108, 68)
def lines(figure: Figure, series: Mapping[str, Points], across: str, up: str, kind: str) -> None:
    axes = figure.subplots()
    drawn, names = [], []
    # A station keeps its colour and marker from chart to chart, even where another has no line.
    for (name, points), colour, marker in zip(
        series.items(), palette.SERIES, MARKERS, strict=False
    ):
        if points:
            x, y = np.array(points, float).T
            every = 1 + len(x) // 26
            drawn += axes.plot(x, y, color=colour, marker=marker, markevery=every, linewidth=1.1)
            names.append(name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…")
    axes.set(xlabel=across, ylabel=up)
    axes.set_ylim(bottom=0)
    if kind == "months":
        month_axis(axes)
    elif kind == "day":
        axes.set_xticks(range(0, 24, 6), [formats.clock(hour) for hour in range(0, 24, 6)])
    else:
        axes.locator_params(axis="x", integer=True, nbins=6, steps=[1, 2, 5, 10])
    abreast = 3 if figure.bbox.width > 1.4 * figure.bbox.height else 2
    figure.legend(drawn, names, loc="outside upper center", ncols=abreast, borderpad=0)


def ranking(verdicts: list[tuple[str, Verdict]], profile: Profile) -> Chart:
    """Power density with its 90% range, in the order given, against the class limits."""
    limits = list(profile.class_limits)
    return replace(_ranking(verdicts, limits), height=max(46, 18 + 5.2 * len(verdicts)))


@chart(104, 60)
def _ranking(figure: Figure, verdicts: list[tuple[str, Verdict]], limits: list[float]) -> None:
    from matplotlib.patches import Patch

    axes = figure.subplots()
    tops = (each.power_density_high or each.power_density for _name, each in verdicts)
    reach = max(limits[1] * 1.3, *(top * 1.04 for top in tops))
    for row, (_name, verdict) in enumerate(verdicts):
        colour = palette.CLASS_COLOURS[verdict.resource_class]
        axes.barh(row, verdict.power_density, 0.62, color=colour, ec=palette.MUTED, lw=0.3)
        # A range with no upper end is dotted, and runs off the chart.
        ends = [verdict.power_density_low, verdict.power_density_high or 2 * reach]
        line = "|:" if verdict.sheltered else "|-"
        axes.plot(ends, [row, row], line, color=palette.ACCENT, linewidth=0.9, markersize=4)
    names = [_shortened(name) for name, _verdict in verdicts]
    name_ticks(axes.yaxis, range(len(names)), names, color=palette.INK)
    for limit in limits:
        axes.axvline(limit, color=palette.MUTED, linestyle=":", linewidth=0.6)
    key = [
        Patch(
            facecolor=colour,
            edgecolor=palette.MUTED,
            linewidth=0.3,
            label=str(labels.CLASSES[name]),
        )
        for name, colour in palette.CLASS_COLOURS.items()
    ]
    figure.legend(handles=key, loc="outside upper right", ncols=4, handlelength=0.9, borderpad=0)
    axes.locator_params(axis="x", nbins=5)
    axes.set(xlim=(0, reach), ylim=(len(names) - 0.4, -0.6))
    axes.set_xlabel(_("W/m² at %(height)s m") % {"height": formats.plain(verdicts[0][1].height)})
    axes.grid(False)


def _shortened(name: str) -> str:
    return name if len(name) <= LONGEST_RANKED_NAME else name[: LONGEST_RANKED_NAME - 1] + "…"
