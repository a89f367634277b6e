"""A mast's sensors through some days, with the periods that are left out or proposed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from analysis.masts.calibration import SensorSeries
from reports.charts import palette
from reports.charts.base import chart
from reports.formatting import formats
from stations.records import Times
from stations.sensors import DIRECTION, SPEED, TEMPERATURE, Span, named

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Shares of the width, fixed so that the page can turn a drag across the chart into times.
LEFT, RIGHT = 0.06, 0.86
MOST_POINTS = 1500
SHADES = {"proposed": "#e9b534", "automatic": palette.ACCENT, "accepted": palette.ACCENT}
SHADES["dismissed"] = "#2f9e6b"
MOST_NAMED = 12  # in a panel's legend


@dataclass(frozen=True)
class Window:
    """Known by its identity, so that its rows are read only if its chart must be drawn."""

    identity: object
    start: datetime
    end: datetime
    read: Callable[[], tuple[Times, list[SensorSeries]]] = field(repr=False)


@chart(230, 110)
def sensors(figure: Figure, window: Window, spans: list[Span]) -> None:
    figure.set_layout_engine("none")
    grid = {"left": LEFT, "right": RIGHT, "top": 0.98, "bottom": 0.07, "hspace": 0.08}
    panels = figure.subplots(3, sharex=True, height_ratios=[5, 3, 2], gridspec_kw=grid)
    titles = {SPEED: _("Speed (m/s)"), DIRECTION: _("Direction (°)"), TEMPERATURE: _("°C")}
    time, series = window.read()
    start, every = np.datetime64(window.start, "s"), 1 + len(time) // MOST_POINTS
    seconds = (time - start).astype(float)[::every]
    steps = np.diff(seconds)
    gaps = np.flatnonzero(steps > 3 * (np.median(steps) if len(steps) else 0)) + 1
    length = (window.end - window.start).total_seconds()
    meant = {
        text: named(text, [one.sensor for one in series]) for text in {s.sensor for s in spans}
    }
    for axes, (kind, title) in zip(panels, titles.items(), strict=True):
        own = [one for one in series if one.sensor.kind == kind]
        styles = ((colour, dash) for dash in cycle(palette.DASHES) for colour in palette.SERIES)
        for one, (colour, dash) in zip(own, styles, strict=False):
            x, y = (np.insert(values, gaps, np.nan) for values in (seconds, one.mean[::every]))
            mark = "." if kind == DIRECTION else dash
            axes.plot(x, y, mark, color=colour, lw=0.7, ms=1.2, label=" " + one.sensor.name[:20])
        for span in spans:
            ends = [(at - window.start).total_seconds() for at in (span.start, span.end)]
            hit, colour = (
                [one for one in own if one.sensor in meant[span.sensor]],
                SHADES[span.state],
            )
            if hit and len(hit) == len(own):
                axes.axvspan(*np.clip(ends, 0, length), color=colour, alpha=0.16, lw=0)
                continue
            inside = (seconds >= ends[0]) & (seconds < ends[1])
            for one in hit:  # shading the panel would seem to condemn the others too
                y = one.mean[::every][inside]
                axes.plot(seconds[inside], y, color=colour, alpha=0.25, lw=7, zorder=1)
        axes.set(ylabel=title, xlim=(0, length))
        if 0 < len(own) <= MOST_NAMED:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=6, markerscale=4)
    ticks = np.linspace(0, length, 5)
    moments = [str(start + int(tick)).replace("T", " ")[:16] for tick in ticks]
    panels[-1].set_xticks(ticks, [formats.logger_time(at) for at in moments], size=6)
