"""A station's readings through time, with those that the checks flagged."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from analysis.stored.downsampling import DownsampledRecord, thinned
from reports.charts import palette
from reports.charts.base import chart, name_ticks
from reports.formatting import formats, labels
from stations.records import Record

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MARKERS = "ox^sv"


@dataclass(frozen=True)
class Unread:
    """A record known by its identity, so that it is read only if its chart must be drawn."""

    identity: object
    read: Callable[[], Record | DownsampledRecord] = field(repr=False)  # it may be thinned already


@chart(225, 62)
def time_series(figure: Figure, record: Unread) -> None:
    axes, own_series = figure.subplots(), record.read()
    series = own_series if isinstance(own_series, DownsampledRecord) else thinned(own_series)
    line = {"color": palette.PRIMARY, "linewidth": 0.8}
    if series.highest:
        shade = {"color": palette.PALE, "linewidth": 0, "step": "mid", "label": _("Highest")}
        axes.fill_between(series.days, series.highest, **shade)  # type: ignore[arg-type]
        axes.plot(series.days, series.means, label=_("Mean speed"), **line)  # type: ignore[arg-type]
    else:
        axes.plot(series.days, series.means, ".-", ms=2, label=_("Readings"), **line)  # type: ignore[arg-type]
    for marker, (check, points) in zip(MARKERS, series.flagged.items(), strict=False):
        axes.plot(
            *np.transpose(points),
            marker,
            color=palette.ACCENT,
            markerfacecolor="none",
            markeredgewidth=0.7,
            clip_on=False,
            label=str(labels.CHECKS[check]),
        )
    axes.set(ylim=(0, series.top), ylabel=_("Speed (m/s)"))
    axes.margins(x=0.01)
    wide = figure.bbox.width > 2 * figure.bbox.height
    _date_axis(axes, 10 if wide else 3)
    figure.legend(loc="outside upper right", ncols=7 if wide else 2, borderpad=0)


def _date_axis(axes: Axes, most: int) -> None:
    """Years, months or days, whichever is the longest that the chart holds a few of."""
    low, high = np.clip(axes.get_xlim(), -719_000, 2_932_000)
    first, last = np.array([np.ceil(low), np.floor(high)]).astype("datetime64[D]")
    for unit in "YMD":
        starts = np.arange(first.astype(f"datetime64[{unit}]"), last + 1, dtype=f"M8[{unit}]")
        starts = starts[starts >= first]
        if len(starts) >= 3:
            break
    shown = starts[:: 1 + max(len(starts) - 1, 0) // most].astype("datetime64[D]")
    name = {"Y": lambda at: formats.plain(at.year), "M": formats.month_year, "D": formats.day}[unit]
    name_ticks(axes.xaxis, shown.astype(np.int64), [name(at) for at in shown.tolist()])
