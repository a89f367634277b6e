"""A farm's plan, and its losses as a waterfall."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import shapely
from django.utils.translation import gettext as _

from analysis.farms.pricing import FarmResult
from reports.browsing.economics import calendar_charts, money_charts
from reports.charts import palette
from reports.charts.base import chart, name_ticks
from reports.charts.station import Captioned
from reports.farms.tables import step_name
from reports.formatting import formats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NAMED_UP_TO = 40  # turbines


def all_charts(result: FarmResult) -> dict[str, Captioned]:
    net, farm = result.net, result.net.farm
    turbines = [(one.name, one.east, one.north, one.wake_loss) for one in farm.turbines]
    parts = shapely.get_parts(result.boundary.area) if result.boundary else []
    rings = [shapely.get_coordinates(ring).round().tolist() for ring in shapely.get_rings(parts)]
    plan = _plan(turbines, rings, farm.prevailing, farm.turbines[0].rotor_diameter)
    steps = [(step_name(one), one.share, one.lost, one.left) for one in net.waterfall()]
    charts = {
        "plan": Captioned(plan, _("The layout, and each turbine's loss to wakes")),
        "waterfall": Captioned(_waterfall(farm.gross, steps), _("From gross energy to P50")),
    }
    if case := net.case_to_show:
        charts |= money_charts(case)
    return charts | calendar_charts(net.as_one)


@chart(108, 80)
def _plan(
    figure: Figure,
    turbines: list[tuple[str, float, float, float]],
    rings: list[list[list[float]]],
    prevailing: float,
    diameter: float,
) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    axes = figure.subplots()
    names, *figures = zip(*turbines, strict=True)
    east, north, loss = np.array(figures)
    middle = np.array([east.mean(), north.mean()])
    points = (np.column_stack([east, north]) - middle) / 1000
    for ring in rings:
        axes.plot(*((ring - middle) / 1000).T, color=palette.ACCENT, linewidth=0.8)
    dots = axes.scatter(
        points[:, 0],
        points[:, 1],
        s=36 if len(names) <= NAMED_UP_TO else 12,
        c=100 * loss,
        cmap=LinearSegmentedColormap.from_list("wakes", palette.RAMP),
        vmin=0,
        vmax=max(100 * loss.max(), 1),
        edgecolors=palette.INK,
        linewidths=0.4,
        zorder=3,
    )
    for name, point in zip(names, points, strict=True) if len(names) <= NAMED_UP_TO else ():
        axes.annotate(
            formats.digits(name[:10]),
            point,
            (0, 4.5),
            textcoords="offset points",
            ha="center",
            size=6,
        )
    # The arrow stands upwind of the farm.
    upwind = np.array([np.sin(np.radians(prevailing)), np.cos(np.radians(prevailing))])
    size = max(np.ptp(points, axis=0).max(), 8 * diameter / 1000)
    tip, tail = (((points @ upwind).max() + share * size) * upwind for share in (0.1, 0.28))
    axes.annotate(
        "", tip, tail, arrowprops={"arrowstyle": "-|>", "color": palette.MUTED, "lw": 1.2}
    )
    axes.annotate(
        _("wind"), (tip + tail) / 2, (5, 3), textcoords="offset points", color=palette.MUTED
    )
    axes.update_datalim([tail, -0.2 * size * upwind])
    axes.margins(0.08)
    axes.set_aspect("equal", "datalim")
    axes.set(xlabel=_("km east"), ylabel=_("km north"))
    axes.grid(axis="x")
    figure.colorbar(dots, label=_("Wakes, per cent"), shrink=0.8).outline.set_visible(False)


@chart(108, 62)
def _waterfall(figure: Figure, gross: float, steps: list[tuple[str, float, float, float]]) -> None:
    """Each step is its name, its share, the MWh that it loses and those that it leaves."""
    from matplotlib.ticker import FuncFormatter

    axes, net = figure.subplots(), steps[-1][3]
    bars = [
        (_("Gross energy"), 0, gross, palette.PALE, formats.energy(gross)),
        *(
            (name, left, lost, palette.ACCENT, formats.percent(share, 1))
            for name, share, lost, left in steps
        ),
        ("P50", 0, net, palette.PRIMARY, formats.energy(net)),
    ]
    names, starts, widths, colours, texts = zip(*bars, strict=True)
    drawn = axes.barh(range(len(bars)), widths, 0.62, left=starts, color=colours)
    axes.bar_label(drawn, texts, padding=3, size=6.5)
    axes.set(xlim=(0, 1.2 * gross or 1), ylim=(len(bars) - 0.5, -0.5), xlabel=_("MWh a year"))
    name_ticks(axes.yaxis, range(len(bars)), names)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda at, _place: formats.number(at)))
    axes.locator_params(axis="x", nbins=4)
    axes.grid(False)
