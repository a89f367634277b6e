"""How strong the wind is, and when."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from analysis.wind.results import DurationCurve, Histogram
from reports.charts import palette
from reports.charts.base import bars, chart, name_ticks
from reports.formatting import formats, labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

VISIBLE_SHARE = 0.0005


@chart(60, 52)
def histogram(figure: Figure, classes: Histogram, corrected: bool = False) -> None:
    axes = figure.subplots()
    speeds, observed = np.array(classes.speeds), 100 * np.array(classes.observed)
    name = _("The long term") if corrected else _("Observed")
    bars(axes, speeds, observed, 0.88, facecolor=palette.PALE, label=name)
    if classes.fitted:
        fitted = 100 * np.array(classes.fitted)
        axes.plot(speeds, fitted, color=palette.ACCENT, label=_("Weibull fit"))
    last = max(speeds[observed > 100 * VISIBLE_SHARE], default=0)
    axes.set_xlim(-0.6, max(last + 1.5, 8))
    axes.locator_params(integer=True, nbins=6)
    axes.set(xlabel=_("Speed (m/s)"), ylabel=_("Share of all hours (%)"))
    calm = _("Calm: %(share)s") % {"share": formats.percent(classes.calm_share)}
    axes.text(1, 0.97, calm, transform=axes.transAxes, ha="right", va="top", color=palette.MUTED)
    axes.margins(y=0.15)
    figure.legend(loc="outside upper right", ncols=2, borderpad=0, handlelength=1, reverse=True)


@chart(88, 48)
def power_by_month(
    figure: Figure, power: list[float | None], classes: list[str | None], height: float
) -> None:
    axes = figure.subplots()
    for name, colour in palette.CLASS_COLOURS.items():
        months = [month for month in range(1, 13) if classes[month - 1] == name]
        if months:
            values = [power[month - 1] or 0 for month in months]
            style = {"facecolor": colour, "edgecolor": palette.MUTED, "linewidth": 0.3}
            bars(axes, months, values, 0.72, label=str(labels.CLASSES[name]), **style)
    month_axis(axes)
    axes.locator_params(axis="y", nbins=5)
    axes.set_ylabel(_("W/m² at %(height)s m") % {"height": formats.plain(height)})
    figure.legend(loc="outside upper right", ncols=4, handlelength=0.9, borderpad=0)


@chart(88, 48)
def daily_cycle(
    figure: Figure, hours: list[float], speeds: list[float], calm_shares: list[float]
) -> None:
    axes = figure.subplots()
    calms = axes.twinx()
    width = min(1.6, 18 / len(hours))
    bars(calms, hours, 100 * np.array(calm_shares), width, facecolor=palette.PALE, label=_("Calm"))
    calms.set(ylim=(0, 100), ylabel=_("Calm (%)"))
    calms.grid(False)
    axes.set_zorder(1)
    axes.patch.set_visible(False)
    axes.plot(hours, speeds, "o-", color=palette.PRIMARY, label=_("Mean speed"))
    marked = range(0, 25, 6)
    name_ticks(axes.xaxis, marked, [formats.digits(f"{hour:02}:00") for hour in marked])
    axes.set(xlim=(-0.6, 24.6), ylim=(0, max(*speeds, 1) * 1.12))
    axes.set(xlabel=_("Local standard time"), ylabel=_("Speed (m/s)"))
    axes.locator_params(axis="y", nbins=5)
    figure.legend(loc="outside upper right", ncols=2, borderpad=0)


@chart(66, 46)
def duration(
    figure: Figure, curves: list[DurationCurve], cut_in: float, feasible_hours: float
) -> None:
    axes = figure.subplots()
    for index, curve in enumerate(curves):
        axes.plot(
            curve.speeds,
            curve.hours,
            color=palette.SERIES[index % len(palette.SERIES)],
            linestyle=palette.DASHES[index % len(palette.DASHES)],
            linewidth=1.1,
            label=_("%(height)s m") % {"height": formats.plain(curve.height)},
        )
    axes.plot([0, cut_in, cut_in], [feasible_hours, feasible_hours, 0], color=palette.MUTED, lw=0.6)
    axes.plot([cut_in], [feasible_hours], "o", color=palette.INK)
    seen = [v for curve in curves for v, h in zip(curve.speeds, curve.hours, strict=True) if h > 20]
    axes.set(xlim=(0, max([*seen, cut_in]) + 2), ylim=(0, 8800))
    axes.locator_params(integer=True, nbins=5)
    axes.set(xlabel=_("Speed (m/s)"), ylabel=_("Hours a year above"))
    axes.legend(loc="upper right", borderpad=0, labelspacing=0.2)


def month_axis(axes: Axes, jalali: bool = False) -> None:
    """Calendar months at 1 to 12. Persian has no short names for them, so they lean."""
    names = [(labels.jalali_month if jalali else labels.short_month)(n) for n in range(1, 13)]
    if jalali or formats.is_persian():
        name_ticks(axes.xaxis, range(1, 13), names, ha="right")
        axes.tick_params(axis="x", labelrotation=45, labelrotation_mode="anchor")
    else:
        name_ticks(axes.xaxis, range(1, 13), names, fontsize=6.5)
    axes.set_xlim(0.4, 12.6)


@chart(60, 52)
def linearised(
    figure: Figure, classes: Histogram, k: float, c: float, calms: float, at: float
) -> None:
    """A Weibull distribution is a line here, of slope k.

    `calms` is their share if they were fitted too, and `at` is where in its class a point lies.
    """
    axes, windy = figure.subplots(), np.array(classes.observed)
    below = calms + (1 - calms) * np.cumsum(windy) / windy.sum()
    speeds = np.array(classes.speeds) + at
    shown = (windy > 0) & (below < 1 - 1e-9) & (speeds > 0)
    x, y = np.log(speeds[shown]), np.log(-np.log1p(-below[shown]))
    axes.plot(x, y, "o", color=palette.PRIMARY, ms=2.5, label=_("Observed"))
    axes.plot(x, k * (x - np.log(c)), color=palette.ACCENT, label=_("Weibull fit"))
    axes.set(xlabel="\u200eln v", ylabel="\u200eln(−ln(1 − P))\u200e")
    axes.legend(loc="lower right", borderpad=0)
