"""The charts of a month's news."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from analysis import months
from reports.charts import palette
from reports.charts.base import chart, data_uri, name_ticks
from reports.formatting import formats, labels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WINDIER, CALMER = palette.PRIMARY, palette.ACCENT
SMALL_WIDTH, SMALL_HEIGHT = 240, 60


@chart(96, 62)
def last_twelve_months(figure: Figure, indices: Sequence[tuple[date, float | None]]) -> None:
    """Draw each month's energy index as a bar from the normal, with the latest in full colour."""
    axes = figure.subplots()
    for place, (_month, index) in enumerate(indices):
        if index is not None:
            colour, alpha = (
                WINDIER if index >= 1 else CALMER,
                1 if place == len(indices) - 1 else 0.5,
            )
            drawn = axes.bar(place, 100 * (index - 1), 0.7, bottom=100, color=colour, alpha=alpha)
            axes.bar_label(drawn, [formats.number(100 * index)], fontsize=6.5, padding=1)
    name = labels.jalali_month if months.is_jalali(indices[0][0]) else labels.short_month
    names = [name(months.year_and_number(month)[1]) for month, _index in indices]
    name_ticks(axes.xaxis, range(len(names)), names, ha="right")
    axes.tick_params(axis="x", labelrotation=45, labelrotation_mode="anchor")
    axes.axhline(100, color=palette.MUTED, linewidth=0.6)
    known = [100 * index for _month, index in indices if index is not None]
    low, high = min([*known, 80]), max([*known, 120])
    room = 0.1 * (high - low)
    axes.set(xlim=(-0.6, len(names) - 0.4), ylim=(low - room, high + room))
    axes.set_ylabel(_("Energy index (normal = 100)"))


def departure_colour(departure: float | None) -> str:
    if departure is None:
        return palette.NO_CLASS
    return (CALMER, "#eebb9d", "#dfe3e8", palette.PALE, WINDIER)[
        sum(departure > limit for limit in (-0.15, -0.05, 0.05, 0.15))
    ]


def small_bars(values: Sequence[float | None], marked: int) -> str:
    """Return the URI of a picture of bars from zero, with the last `marked` in colour.

    It has no text, so it needs neither a language nor matplotlib.
    """
    known = [0.0, *(value for value in values if value is not None)]
    scale = (SMALL_HEIGHT - 2) / (max(known) - min(known) or 1)
    zero, step = 1 + scale * max(known), SMALL_WIDTH / max(len(values), 1)
    bars = "".join(
        f'<rect x="{step * (place + 0.1):.1f}" y="{zero - scale * max(value, 0):.1f}" '
        f'width="{0.8 * step:.1f}" height="{scale * abs(value):.1f}" '
        f'fill="{palette.ACCENT if place >= len(values) - marked else palette.PALE}"/>'
        for place, value in enumerate(values)
        if value is not None
    )
    picture = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {SMALL_WIDTH} {SMALL_HEIGHT}">{bars}'
        f'<path d="M0 {zero:.1f}H{SMALL_WIDTH}" stroke="{palette.MUTED}" stroke-width="0.8"/></svg>'
    )
    return data_uri(picture.encode(), "image/svg+xml")
