"""A station's readings through time, with those that the checks flagged."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from reports.charts import palette
from reports.charts.base import chart
from reports.wording import formats, labels
from stations.flags import SPOILS_SPEED
from stations.records import Floats, Record

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

DAY = 86400
COLUMNS = 400  # about as many as the eye can tell apart
MARKERS = "ox^sv"
Points = list[tuple[float, float]]


@dataclass(frozen=True)
class Unread:
    """A record known by its identity, so that it is read only if its chart must be drawn."""

    identity: object
    read: Callable[[], Record] = field(repr=False)


@dataclass(frozen=True)
class Series:
    """A record thinned to what a chart can show. Times are days since 1970."""

    days: list[float]
    means: list[float]  # NaN in a gap
    highest: list[float] | None  # None when each point is a single reading
    top: float  # of the chart, in m/s
    flagged: dict[str, Points]  # by check; a speed off the chart is drawn at its edge


def thinned(record: Record) -> Series:
    day = record.time.astype(np.int64) / DAY
    usable = record.usable
    top = 1.25 * max(float(np.max(record.speed[usable], initial=0)), 4)
    flagged = {}
    for flag in SPOILS_SPEED:
        rows = (record.flags & int(flag) != 0) & ~np.isnan(record.speed)
        if rows.any():
            points = np.column_stack([day[rows], np.clip(record.speed[rows], 0, top)])
            # Of marks that would cover each other, one is enough.
            cells = (points / (max(np.ptp(day), 1) / COLUMNS, top / 40)).round()
            apart = np.unique(cells, axis=0, return_index=True)[1]
            flagged[str(flag.name).lower()] = [(x, y) for x, y in points[apart].round(3).tolist()]
    day, speed = day[usable], record.speed[usable]
    if len(day) > 2 * COLUMNS:
        days, means, highest = _columns(day, speed)
        return Series(days.tolist(), means.round(2).tolist(), highest.tolist(), top, flagged)
    gaps = np.flatnonzero(np.diff(day) > 1) + 1
    days, means = np.insert(day, gaps, day[gaps]), np.insert(speed, gaps, np.nan)
    return Series(days.tolist(), means.tolist(), None, top, flagged)


def _columns(day: Floats, speed: Floats) -> tuple[Floats, Floats, Floats]:
    # Whole days, so that the daily cycle does not beat against the columns.
    width = np.ceil(np.ptp(day) / COLUMNS) if np.ptp(day) > 60 else np.ptp(day) / COLUMNS * 2
    column = (day // width - day[0] // width).astype(np.int64)
    highest = np.full(column[-1] + 1, np.nan)
    np.fmax.at(highest, column, speed)
    with np.errstate(invalid="ignore"):
        means = np.bincount(column, speed) / np.bincount(column)
    return (day[0] // width + np.arange(len(means)) + 0.5) * width, means, highest


@chart(225, 62)
def time_series(figure: Figure, record: Unread) -> None:
    axes, series = figure.subplots(), thinned(record.read())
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
    axes.set_xticks(shown.astype(np.int64), [name(at) for at in shown.tolist()])
