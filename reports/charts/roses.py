"""Where the wind, and its energy, come from."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from analysis.wind.results import Rose
from reports.charts import palette
from reports.charts.base import chart, polygons
from reports.formatting import formats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PETAL_WIDTH = 0.86  # of a sector


@chart(66, 52)
def wind_rose(figure: Figure, rose: Rose) -> None:
    axes = _dial(figure, rose.directions, rose.shares)
    bottom = np.zeros(len(rose.directions))
    colours = palette.RAMP[-len(rose.speed_bands) :]
    for band, shares in enumerate(np.transpose(rose.band_shares)):
        colour = colours[min(band, len(colours) - 1)]
        _petals(axes, rose.directions, shares, bottom, colour, _band_name(rose.speed_bands, band))
        bottom = bottom + shares
    figure.legend(
        loc="outside right center", title=_("m/s"), handlelength=0.9, borderpad=0, reverse=True
    )
    calm = _("Calm: %(share)s") % {"share": formats.percent(rose.calm_share)}
    figure.text(0.99, 0.03, calm, ha="right", color=palette.MUTED)


@chart(52, 52)
def energy_rose(figure: Figure, directions: list[float], shares: list[float]) -> None:
    axes = _dial(figure, directions, shares)
    _petals(axes, directions, shares, 0, palette.ACCENT)


def compass_axes(figure: Figure, directions: list[float], shares: list[float]) -> Any:
    """Polar axes, north up and clockwise, to plot anything on."""
    axes: Any = figure.add_subplot(projection="polar")
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    axes.set_xticks(np.radians([0, 90, 180, 270]), _points())
    axes.tick_params(axis="x", pad=2 if formats.is_persian() else -2)
    rim, rings = _rings(shares)
    axes.set_yticks(rings, [formats.percent(ring) for ring in rings], fontsize=6.5)
    axes.set_ylim(0, rim)
    axes.set_rlabel_position(_emptiest(directions, shares))
    axes.grid(True, axis="both")
    axes.spines["polar"].set(color=palette.GRID, in_layout=False)  # a circle is slow to measure
    return axes


def _dial(figure: Figure, directions: list[float], shares: list[float]) -> Axes:
    """The same picture on plain axes, east and north, which take a third of the time."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    axes, (rim, rings) = figure.subplots(), _rings(shares)
    axes.set(xlim=(-rim, rim), ylim=(-rim, rim), aspect="equal")
    axes.set_axis_off()
    bearings = np.array([[0, 1], [1, 0], [0, -1], [-1, 0]])
    grid = [Path([(0, 0), rim * way], [Path.MOVETO, Path.LINETO]) for way in bearings]
    grid += [Path.circle(radius=ring) for ring in rings]
    faint: Any = {"fill": False, "color": palette.GRID, "clip_on": False, "in_layout": False}
    axes.add_artist(PathPatch(Path.make_compound_path(*grid), lw=0.5, zorder=0.5, **faint))
    axes.add_artist(PathPatch(Path.circle(radius=rim), lw=0.6, zorder=2.5, **faint))
    gap = 9 if formats.is_persian() else 5
    beyond: Any = {"textcoords": "offset points", "ha": "center", "va": "center"}
    for name, way in zip(_points(), bearings, strict=True):
        axes.annotate(name, rim * way, gap * way, color=palette.MUTED, **beyond)
    angle = np.radians(_emptiest(directions, shares))
    small: Any = {"size": 6.5, "color": palette.MUTED, "va": "bottom", "zorder": 0.5}
    for ring in rings:
        axes.text(ring * np.sin(angle), ring * np.cos(angle), formats.percent(ring), **small)
    return axes


def _points() -> list[str]:
    return [
        pgettext("compass", "N"),
        pgettext("compass", "E"),
        pgettext("compass", "S"),
        pgettext("compass", "W"),
    ]


def _rings(shares: list[float]) -> tuple[float, list[float]]:
    """The share at the rim, and those of the rings within it."""
    from matplotlib.ticker import MaxNLocator

    longest = max(*shares, 0.03)
    rings = MaxNLocator(3, steps=[1, 2, 5, 10]).tick_values(0, longest)[1:]
    return 1.05 * longest, [ring for ring in rings if ring <= 1.05 * longest]


def _emptiest(directions: list[float], shares: list[float]) -> float:
    """The bearing between the two shortest petals, where the rings' labels go."""
    around = np.add(shares, np.roll(shares, -1))
    return directions[int(np.argmin(around))] + 180 / len(directions)


def _petals(
    axes: Axes, directions: list[float], shares: Any, bottom: Any, colour: str, label: str = ""
) -> None:
    """One band of every petal. Its outline runs along the outer edge, and back along the inner."""
    edge = PETAL_WIDTH * np.pi / len(directions) * np.linspace(-1, 1, 5)
    angles = np.radians(directions)[:, None] + np.concatenate([edge, edge[::-1]])
    inner = np.broadcast_to(bottom, len(directions))
    radii = np.column_stack([inner + shares, inner]).repeat(len(edge), axis=1)
    polygons(axes, radii * np.sin(angles), radii * np.cos(angles), facecolor=colour, label=label)


def _band_name(edges: list[float], band: int) -> str:
    if band + 1 == len(edges):
        return f"{formats.LEFT_TO_RIGHT}≥ {formats.plain(edges[band])}"
    return f"{formats.plain(edges[band])}–{formats.plain(edges[band + 1])}"
