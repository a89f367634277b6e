"""Where the wind, and its energy, come from."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from analysis.wind.results import Rose
from reports.charts import palette
from reports.charts.base import chart
from reports.wording import formats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PETAL_WIDTH = 0.86  # of a sector


@chart(66, 52)
def wind_rose(figure: Figure, rose: Rose) -> None:
    axes = compass_axes(figure, rose.directions, rose.shares)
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
    axes = compass_axes(figure, directions, shares)
    _petals(axes, directions, shares, 0, palette.ACCENT)


def compass_axes(figure: Figure, directions: list[float], shares: list[float]) -> Any:
    """North up and clockwise, with the rings labelled where the petals are shortest."""
    from matplotlib.ticker import MaxNLocator

    axes: Any = figure.add_subplot(projection="polar")
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    points = [
        pgettext("compass", "N"),
        pgettext("compass", "E"),
        pgettext("compass", "S"),
        pgettext("compass", "W"),
    ]
    axes.set_xticks(np.radians([0, 90, 180, 270]), points)
    axes.tick_params(axis="x", pad=2 if formats.is_persian() else -2)
    longest = max(*shares, 0.03)
    rings = MaxNLocator(3, steps=[1, 2, 5, 10]).tick_values(0, longest)[1:]
    axes.set_yticks(rings, [formats.percent(ring) for ring in rings], fontsize=6.5)
    axes.set_ylim(0, longest * 1.05)
    around = np.add(shares, np.roll(shares, -1))
    axes.set_rlabel_position(directions[int(np.argmin(around))] + 180 / len(directions))
    axes.grid(True, axis="both")
    axes.spines["polar"].set_color(palette.GRID)
    return axes


def _petals(
    axes: Any, directions: list[float], shares: Any, bottom: Any, colour: str, label: str = ""
) -> None:
    """One band of every petal as a single shape, which a PDF lays out far faster than bars."""
    half = PETAL_WIDTH * np.pi / len(directions)
    angles = np.radians(directions)[:, None] + half * np.array([-1, -1, -0.5, 0, 0.5, 1, 1])
    inner = np.broadcast_to(bottom, len(directions))[:, None] * np.ones(7)
    outer = inner + np.asarray(shares)[:, None] * np.array([0, 1, 1, 1, 1, 1, 0])
    axes.fill_between(
        angles.ravel(), inner.ravel(), outer.ravel(), color=colour, linewidth=0, label=label
    )


def _band_name(edges: list[float], band: int) -> str:
    if band + 1 == len(edges):
        return f"{formats.LEFT_TO_RIGHT}≥ {formats.plain(edges[band])}"
    return f"{formats.plain(edges[band])}–{formats.plain(edges[band + 1])}"
