"""What moves a cost, when the money comes back, and when the energy comes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from reports.charts import palette
from reports.charts.base import bars, chart, name_ticks
from reports.charts.screen import heat_map
from reports.formatting import money

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@chart(108, 62)
def swings(figure: Figure, causes: list[tuple[str, float, float]], cost: float, code: str) -> None:
    """Each cause is its name, and the cost at best and at worst."""
    axes = figure.subplots()
    names, lows, highs = zip(*causes, strict=True)
    rows = range(len(causes))
    for ends, colour in ((lows, palette.PALE), (highs, palette.PRIMARY)):
        axes.barh(rows, np.subtract(ends, cost), 0.42, left=cost, color=colour)
    axes.axvline(cost, color=palette.INK, linewidth=0.6, zorder=0)
    ground = {"facecolor": "white", "edgecolor": "none", "pad": 0.4}
    for row, name, low, high in zip(rows, names, lows, highs, strict=True):
        axes.text(cost, row - 0.3, name, ha="center", va="bottom", size=6.8, bbox=ground)
        for end, side, shift in ((low, "right", -3), (high, "left", 3)):
            place = {"textcoords": "offset points", "ha": side, "va": "center", "size": 6.5}
            axes.annotate(money.amount(end), (end, row), (shift, 0), **place)  # type: ignore[arg-type]
    reach = max(max(highs) - cost, cost - min(lows))
    axes.set(xlim=(cost - 1.7 * reach, cost + 1.7 * reach), ylim=(len(causes) - 0.6, -0.8))
    name_ticks(axes.xaxis, [cost], [money.money(cost, code)])
    axes.set_yticks([])
    axes.spines["left"].set_visible(False)


@chart(108, 62)
def running_totals(figure: Figure, plain: list[float], discounted: list[float], code: str) -> None:
    from matplotlib.ticker import FuncFormatter

    axes = figure.subplots()
    bars(axes, range(len(plain)), plain, 0.7, facecolor=palette.PALE, label=_("Running total"))
    axes.plot(discounted, color=palette.PRIMARY, label=_("Discounted total"))
    axes.axhline(0, color=palette.INK, linewidth=0.6)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda at, _place: money.amount(at)))
    axes.locator_params(axis="x", integer=True)
    axes.set(xlabel=_("Year"), ylabel=money.currency(code))
    figure.legend(loc="outside upper right", ncols=2, borderpad=0, reverse=True)


@chart(108, 62)
def energy_by_hour(
    figure: Figure, hours: list[float], energy: list[list[float]], jalali: bool
) -> None:
    """`energy` is [month][hour]."""
    heat_map(figure, hours, np.transpose(energy), _("MWh"), jalali)
