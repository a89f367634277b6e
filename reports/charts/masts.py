"""A mast's charts, and that of a site against its reference."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.translation import gettext as _

from analysis.masts.conditions import CATEGORIES, FEWEST_JUDGED
from analysis.masts.levels import BIN
from analysis.masts.results import Level, Line, Shadow, TurbulenceBin
from analysis.wind.results import Assessment
from reports.charts import palette
from reports.charts.base import Chart, chart
from reports.charts.station import Captioned
from reports.formatting import formats, labels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Values = list[float | None]


def mast_charts(assessment: Assessment) -> dict[str, Captioned]:
    return {key: Captioned(drawn, title) for key, drawn, title in _charts(assessment)}


def _charts(assessment: Assessment) -> Iterator[tuple[str, Chart, str]]:
    if (mast := assessment.mast) and mast.sensors:
        shares = {one.name: one.monthly_coverage for one in mast.sensors}
        yield "sensors", coverage(mast.months, shares), _("Coverage by sensor and month")
        if (exponent := mast.shear.exponent) is not None:
            yield "profile", profile(mast.levels, exponent), _("The profile")
            parts = shear(mast.shear.by_sector, mast.shear.by_hour, exponent)
            yield "shear", parts, _("Shear by direction and by hour")
        if shadows := [one for one in mast.shadows if any(one.ratios)]:
            yield "shadow", shadow(shadows), _("Ratio of paired cups, by direction")
        if mast.turbulence.bins:
            yield "turbulence", turbulence(mast.turbulence.bins), _("Turbulence intensity by speed")
    if (correction := assessment.long_term) and correction.daily_means:
        drawn = correlation(correction.daily_means, correction.lines if correction.applied else [])
        yield "correlation", drawn, _("Daily means, with the lines of the hourly ones")


@chart(108, 62)
def coverage(figure: Figure, months: list[str], shares: dict[str, list[float]]) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    axes = figure.subplots()
    shades = LinearSegmentedColormap.from_list("coverage", ["#ffffff", palette.PRIMARY])
    table = 100 * np.array(list(shares.values()))
    cells = axes.pcolormesh(table, cmap=shades, vmin=0, vmax=100, ec=palette.GRID, lw=0.3)
    axes.set_yticks(np.arange(len(shares)) + 0.5, [name[:22] for name in shares], size=6)
    shown = range(0, len(months), 1 + (len(months) - 1) // 3)
    axes.set_xticks(np.array(shown) + 0.5, [formats.month_year(months[n]) for n in shown], size=6.5)
    axes.invert_yaxis()
    axes.grid(False)
    axes.spines[:].set_visible(False)
    key: Any = figure.colorbar(cells, label=formats.digits("0%")[1:], aspect=28, pad=0.02)
    key.outline.set_visible(False)
    key.solids.set(rasterized=False, edgecolor="face")


@chart(108, 62)
def profile(figure: Figure, levels: list[Level], exponent: float) -> None:
    axes = figure.subplots()
    top = [level for level in levels if level.in_shear][-1]
    heights = np.linspace(levels[0].height / 2, 1.6 * top.height, 40)
    speeds = (top.mean_speed or 0) * (heights / top.height) ** exponent
    law = _("Power law, exponent %(exponent)s") % {"exponent": formats.number(exponent, 3)}
    axes.plot(speeds, heights, color=palette.PALE, label=law)
    measured = np.array([(level.mean_speed, level.height) for level in levels], float).T
    axes.plot(*measured, "o", color=palette.PRIMARY, ms=4.5, label=_("Measured"))
    axes.set(xlabel=_("Speed (m/s)"), ylabel=_("Height (m)"), ylim=(0, None))
    figure.legend(loc="outside upper right", ncols=2, borderpad=0)


@chart(108, 62)
def shear(figure: Figure, by_sector: Values, by_hour: Values, exponent: float) -> None:
    left, right = figure.subplots(1, 2, sharey=True)
    left.bar(range(0, 360, 30), np.array(by_sector, float), 24, color=palette.PALE)
    left.set(xticks=range(0, 360, 90), xlabel=_("Direction (°)"), ylabel=_("Shear exponent"))
    right.plot(np.array(by_hour, float), ".-", color=palette.PRIMARY)
    right.set(xticks=range(0, 24, 6), xlabel=_("The logger's clock"))
    for axes in (left, right):
        axes.axhline(exponent, color=palette.ACCENT, linestyle="--", linewidth=0.8)


@chart(108, 62)
def shadow(figure: Figure, pairs: list[Shadow]) -> None:
    axes = figure.subplots()
    for pair, colour, dash in zip(pairs, cycle(palette.SERIES), cycle(palette.DASHES)):
        name = _("%(height)s m") % {"height": formats.plain(pair.height)}
        ratios = np.array(pair.ratios, float)
        axes.plot(BIN * np.arange(len(ratios)), ratios, dash, color=colour, lw=1.1, label=name)
    axes.set(xticks=range(0, 361, 90), xlabel=_("Direction (°)"), ylabel=_("First cup over second"))
    figure.legend(loc="outside upper right", ncols=4, borderpad=0)


@chart(108, 62)
def turbulence(figure: Figure, bins: list[TurbulenceBin]) -> None:
    axes = figure.subplots()
    speeds, smooth = [one.speed for one in bins], np.linspace(5, max(bins[-1].speed, 15) + 1, 30)
    for name, reference in CATEGORIES.items():
        limit = reference * (0.75 + 5.6 / smooth)
        axes.plot(smooth, limit, color=palette.MUTED, linewidth=0.5)
        axes.text(smooth[-1], limit[-1], f"\u200e {name}\u200e", va="center", size=6)
    high = [one.representative for one in bins]
    axes.plot(speeds, high, "o-", color=palette.ACCENT, label=_("Representative"))
    if thin := [(one.speed, one.representative) for one in bins if one.readings < FEWEST_JUDGED]:
        axes.plot(*np.transpose(thin), "o", color=palette.ACCENT, mfc="white", label=_("Too few"))
    axes.plot(speeds, [one.mean for one in bins], "--", color=palette.PRIMARY, label=_("Mean"))
    axes.set(xlabel=_("Speed (m/s)"), ylim=(0, None))
    figure.legend(loc="outside upper right", ncols=3, borderpad=0)


@chart(108, 62)
def correlation(figure: Figure, days: list[tuple[float, float]], lines: list[Line]) -> None:
    axes, (reference, site) = figure.subplots(), np.transpose(days)
    axes.plot(reference, site, ".", color=palette.PALE, ms=2.5, mew=0)
    ends = np.array([0, reference.max()])
    for line, colour, dash in zip(lines, palette.SERIES, palette.DASHES, strict=False):
        name = str(labels.LINES[line.method])
        axes.plot(ends, line.slope * ends + line.offset, dash, color=colour, lw=1, label=name)
    axes.set(xlabel=_("Reference (m/s)"), ylabel=_("Site (m/s)"), xlim=(0, None), ylim=(0, None))
    if lines:
        axes.legend(loc="upper left", borderpad=0)
