"""A wind map as a picture."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.translation import gettext as _

from analysis.atlas.caveats import RUGGED
from analysis.models.siting import CandidateSite, WindMap
from analysis.siting.maps import read_field
from reports.charts import palette
from reports.charts.base import Chart, chart
from reports.formatting import formats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from stations.records import Floats

LAYERS = ("mean_speed", "power_density")
CONTOUR_NODES = 70  # along a side; more would swell the file and show nothing new
DOTS = 36  # along a side
LEAST_RANGE = 0.05  # of the highest value, so that colours do not make much of nothing


def map_chart(wind_map: WindMap, layer: str, sites: Sequence[CandidateSite]) -> Chart:
    """A map's file is never rewritten, so its name identifies the picture."""
    places = [(site.latitude, site.longitude) for site in sites]
    return _map(str(wind_map.file.name), layer, places)


@chart(88, 76)
def _map(figure: Figure, file: str, layer: str, sites: list[tuple[float, float]]) -> None:
    from matplotlib import colormaps
    from matplotlib.colors import BoundaryNorm
    from matplotlib.ticker import MaxNLocator

    field, frame, metres = read_field(file)
    values, reach = getattr(field, layer), metres / 1000
    high = np.nanmax(values)
    low = min(np.nanmin(values), (1 - LEAST_RANGE) * high)
    levels = MaxNLocator(12, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    colours = colormaps["YlGnBu" if layer == "mean_speed" else "YlOrBr"]
    axes = figure.subplots()
    image = axes.imshow(
        values,
        origin="lower",
        extent=(-reach, reach, -reach, reach),
        cmap=colours,
        norm=BoundaryNorm(levels, int(0.9 * colours.N)),
        interpolation="bilinear",
        interpolation_stage="data",
    )
    bar = figure.colorbar(image, shrink=0.85, pad=0.02, aspect=28)
    bar.set_label(_("m/s") if layer == "mean_speed" else _("W/m²"), labelpad=1)
    bar.set_ticks(list(levels), labels=[formats.plain(round(level, 6)) for level in levels])
    bar.outline.set_visible(False)

    nodes = reach * ((2 * np.arange(len(values)) + 1) / len(values) - 1)
    _add_ground(axes, nodes, field.elevation, field.ruggedness_difference)
    axes.plot(0, 0, "^", color="white", markeredgecolor=palette.INK, markersize=7)
    for number, site in enumerate(sites, 1):
        east, north = np.divide(frame.position(*site), 1000)
        if max(abs(east), abs(north)) < reach:
            ring = {"boxstyle": "circle,pad=0.2", "fc": "white", "ec": palette.INK, "lw": 0.8}
            axes.text(east, north, formats.plain(number), ha="center", va="center", bbox=ring)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach))
    axes.set(xlabel=_("km east of the station"), ylabel=_("km north of the station"))
    axes.spines[:].set_visible(True)
    axes.grid(False)


def _add_ground(axes: Any, nodes: Floats, elevation: Floats, ruggedness: Floats) -> None:
    """Contours, and dots where the ruggedness is too unlike the station's."""
    if np.isnan(elevation).all():
        return
    if np.nanmax(elevation) - np.nanmin(elevation) > 20:
        some = slice(None, None, -(-len(nodes) // CONTOUR_NODES))
        style = {"colors": palette.INK, "linewidths": 0.25, "alpha": 0.45, "linestyles": "-"}
        axes.contour(nodes[some], nodes[some], elevation[some, some], 7, **style)
    some = slice(None, None, -(-len(nodes) // DOTS))
    rows, columns = np.nonzero(np.abs(ruggedness[some, some]) > 100 * RUGGED)
    dot = {"markersize": 2.2, "markeredgecolor": "white", "markeredgewidth": 0.3}
    axes.plot(nodes[some][columns], nodes[some][rows], ".", color=palette.INK, **dot)
