"""The record through the years."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from analysis.wind.results import Step, Trend
from reports.charts import palette
from reports.charts.base import chart, name_ticks, polygons
from reports.formatting import formats, labels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The least coverage of each shade.
COVERAGE_SHADES = {0.9: palette.RAMP[4], 0.7: palette.RAMP[2], 0.0: "#f3d3bd"}


@chart(100, 50)
def trend(
    figure: Figure, tested: Trend, steps: list[Step], base: tuple[str, str] | None = None
) -> None:
    """`base` is the first and last day of the base period, which is shaded."""
    axes = figure.subplots()
    if base:
        start, end = _place_of(base[0]) - 1 / 12, _place_of(base[1])
        axes.axvspan(start, end, color=palette.RAMP[0], linewidth=0, label=_("Base period"))
    means = dict(tested.series)
    years = np.arange(min(means), max(means) + 1)
    speeds = [means.get(year, np.nan) for year in years.tolist()]  # a gap year breaks the line
    axes.plot(years, speeds, "o-", color=palette.PRIMARY, linewidth=1, label=_("Annual mean"))
    if tested.verdict != "undetermined" and tested.sen_slope is not None:
        ends = years[[0, -1]]
        line = (tested.sen_intercept or 0) + tested.sen_slope * ends
        axes.plot(ends, line, "--", color=palette.ACCENT, label=_("Sen's slope"))
    for index, step in enumerate(steps):
        at, name = _place_of(step.last_month_before), "" if index else _("Step")
        axes.axvline(at, color=palette.INK, linestyle=":", linewidth=0.9, label=name)
    axes.set(ylim=(0, max(*means.values(), 1) * 1.15), ylabel=_("Speed (m/s)"))
    axes.set_xlim(years[0] - 1, years[-1] + 1)
    axes.locator_params(axis="x", integer=True, nbins=7)
    axes.locator_params(axis="y", nbins=5)
    figure.legend(loc="outside upper right", ncols=4, borderpad=0, handlelength=1.3)


def _place_of(day: str) -> float:
    """The end of its month. A year's mean is drawn at its number, in the middle of the year."""
    return int(day[:4]) - 0.5 + int(day[5:7]) / 12


@chart(78, 50)
def coverage(figure: Figure, shares: dict[str, float | None]) -> None:
    """A calendar of the share of expected readings, by "YYYY-MM"."""
    axes = figure.subplots()
    cells: dict[float, list[list[int]]] = {least: [] for least in COVERAGE_SHADES}
    for key, share in shares.items():
        if share:
            shade = next(least for least in COVERAGE_SHADES if share >= least)
            cells[shade].append([int(part) for part in key.split("-")])
    for (least, colour), name in zip(COVERAGE_SHADES.items(), _shade_names(), strict=True):
        years, months = np.reshape(cells[least], (-1, 2)).T[:, :, None]
        across, down = 0.44 * np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]])
        polygons(axes, years + across, months + down, facecolor=colour, label=name)
    first, last = int(min(shares)[:4]), int(max(shares)[:4])
    axes.set(xlim=(first - 0.6, last + 0.6), ylim=(12.6, 0.4))
    name_ticks(axes.yaxis, (1, 4, 7, 10), [labels.short_month(month) for month in (1, 4, 7, 10)])
    axes.locator_params(axis="x", integer=True, nbins=6, min_n_ticks=1)
    axes.grid(False)
    axes.spines[:].set_visible(False)
    figure.legend(loc="outside upper right", ncols=3, handlelength=0.9, borderpad=0)


def _shade_names() -> list[str]:
    full, enough = map(formats.percent, list(COVERAGE_SHADES)[:2])
    return [
        _("%(share)s or more") % {"share": full},
        _("%(low)s to %(high)s") % {"low": enough, "high": full},
        _("under %(share)s") % {"share": enough},
    ]
