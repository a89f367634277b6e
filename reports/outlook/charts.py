"""An outlook's charts."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from analysis.downscaling import results
from analysis.downscaling.daily import Years
from analysis.downscaling.results import Climate, Outlook, Scenario
from reports.charts import palette
from reports.charts.base import chart
from reports.charts.roses import compass_axes
from reports.charts.station import Captioned
from reports.formatting import formats
from reports.outlook.tables import named_periods

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MARKERS = "osD^v<>P"
LONGEST_NAME = 26
# A name, and the points of its line.
Lines = list[tuple[str, list[float], list[float]]]


class Change(NamedTuple):
    years: Years
    figure: results.Figure
    chance: float | None = None


def change_charts(outlook: Outlook) -> dict[str, Captioned]:
    def of(change: Callable[[Climate], Change | None]) -> list[tuple[str, list[Change]]]:
        own_changes = [(one.name, map(change, one.periods)) for one in outlook.scenarios]
        return [
            (name, [c for c in all_ if c and c.figure.change is not None])
            for name, all_ in own_changes
        ]

    speed = of(lambda period: Change(period.years, period.mean_speed, period.chance_change))
    power = of(lambda p: Change(p.years, p.assessed.power_density) if p.assessed else None)
    charts = {}
    if any(points for _name, points in speed):
        charts["speed"] = Captioned(changes(speed), _("Simulated change in mean speed"))
    if any(points for _name, points in power) and outlook.baseline and outlook.baseline.assessed:
        height = formats.plain(outlook.baseline.assessed.height)
        title = _("Simulated change in power density at %(height)s m") % {"height": height}
        charts["power"] = Captioned(changes(power), title)
    return charts


def scenario_charts(outlook: Outlook, scenario: Scenario) -> dict[str, Captioned]:
    named, values, charts = named_periods(outlook, scenario), {"scenario": scenario.name}, {}
    if len(named) > 4:  # more lines could not be told apart; the tables have them all
        named = [*named[:2], named[(len(named) + 1) // 2], named[-1]]
    if lines := [
        (name, one.rose.directions, [share.value for share in one.rose.shares])
        for name, one in named
        if one.rose
    ]:
        charts["directions"] = Captioned(roses(lines), _("%(scenario)s: directions") % values)
    if lines := [
        (name, one.assessed.duration_speeds, [hours.value for hours in one.assessed.duration_hours])
        for name, one in named
        if one.assessed
    ]:
        charts["duration"] = Captioned(
            durations(lines), _("%(scenario)s: duration curves") % values
        )
    return charts


@chart(88, 52)
def changes(figure: Figure, scenarios: list[tuple[str, list[Change]]]) -> None:
    """Each period at its middle, with the members' spread, over the band that chance explains."""
    axes = figure.subplots()
    axes.axhline(0, color=palette.MUTED, linewidth=0.6)
    handles: list[Any] = []
    names = []
    for index, (name, points) in enumerate(scenarios):
        if not points:
            continue
        at = [np.mean(point.years) + 0.6 * (index - (len(scenarios) - 1) / 2) for point in points]
        low, middle, high = (
            100
            * np.array(
                [(p.figure.change_low, p.figure.change, p.figure.change_high) for p in points],
                float,
            ).T
        )
        colour = palette.SERIES[index % len(palette.SERIES)]
        axes.vlines(at, low, high, color=colour, linewidth=1)
        handles += axes.plot(at, middle, marker=MARKERS[index], color=colour, linewidth=1)
        names.append(name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…")
    periods = [point for _name, points in scenarios for point in points]
    if chances := {point.years: 100 * point.chance for point in periods if point.chance}:
        middles, margins = np.mean(list(chances), axis=1), np.array(list(chances.values()))
        widths = [years.length for years in chances]
        band: dict[str, Any] = {"color": palette.GRID, "linewidth": 0, "zorder": 0}
        handles.append(axes.bar(middles, 2 * margins, widths, bottom=-margins, **band))
        names.append(_("Natural variation"))
    axes.use_sticky_edges = False
    axes.set_xlim(min(p.years.first for p in periods) - 1, max(p.years.last for p in periods) + 1)
    axes.locator_params(axis="x", integer=True, nbins=6, steps=[1, 2, 5, 10])
    axes.locator_params(axis="y", nbins=7, steps=[1, 2, 5, 10])
    axes.set_ylabel(_("Change from the baseline (%)"))
    figure.legend(handles, names, loc="outside upper center", ncols=2, borderpad=0)


@chart(88, 52)
def roses(figure: Figure, lines: Lines) -> None:
    longest = np.max([shares for _name, _directions, shares in lines], axis=0).tolist()
    axes = compass_axes(figure, lines[0][1], longest)
    for index, (name, directions, shares) in enumerate(lines):
        closed = np.radians([*directions, directions[0]]), [*shares, shares[0]]
        axes.plot(*closed, label=name, **_style(index))
    figure.legend(loc="outside lower center", ncols=2, borderpad=0)


@chart(88, 52)
def durations(figure: Figure, lines: Lines) -> None:
    axes = figure.subplots()
    for index, (name, speeds, hours) in enumerate(lines):
        axes.plot(speeds, hours, label=name, **_style(index))
    seen = [
        v for _name, speeds, hours in lines for v, h in zip(speeds, hours, strict=True) if h > 20
    ]
    axes.set(xlim=(0, max(seen, default=0) + 2), ylim=(0, 8800))
    axes.locator_params(integer=True, nbins=5)
    axes.set(xlabel=_("Speed (m/s)"), ylabel=_("Hours a year above"))
    axes.legend(loc="upper right", borderpad=0, labelspacing=0.2)


def _style(index: int) -> dict[str, Any]:
    """The first line is the baseline."""
    colour = (palette.INK, *palette.SERIES)[index]
    return {"color": colour, "linestyle": palette.DASHES[index], "linewidth": 1.1}
