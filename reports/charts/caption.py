"""The caption above a downloaded chart, which says what the chart shows away from its page."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from reports.charts import palette
from reports.charts.base import MM_PER_INCH, Chart
from reports.formatting import formats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TITLE: Any = {"weight": "bold", "size": 8}
SUBTITLE: Any = {"color": palette.MUTED, "size": 6.5}
LINE_MM, MARGIN_MM = 3.8, 2
RIGHT_TO_LEFT = "\u200f"


@dataclass(frozen=True, repr=False)
class Inner:
    chart: Chart

    def __repr__(self) -> str:
        """A chart is kept under its data's repr, which must be the same in every process."""
        paint = self.chart.paint
        return repr((paint.__module__, paint.__qualname__, self.chart.data, self.chart.options))


def titled(chart: Chart, title: str, subject: Sequence[str]) -> Chart:
    """Return the chart under a caption, which takes as many lines as it needs."""
    return replace(chart, paint=_paint, data=(Inner(chart), title, tuple(subject)), options={})


def _paint(figure: Figure, inner: Inner, title: str, subject: Sequence[str]) -> None:
    lines = [(line, TITLE) for line in _wrapped(figure, [title], TITLE)]
    lines += [(line, SUBTITLE) for line in _wrapped(figure, subject, SUBTITLE)]
    height = MARGIN_MM + LINE_MM * len(lines)
    figure.set_figheight((height + inner.chart.height) / MM_PER_INCH)
    rows = figure.add_gridspec(2, height_ratios=[height, inner.chart.height])
    heading, body = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
    # A Persian line that starts with a Latin name would otherwise be laid out from the left.
    start = RIGHT_TO_LEFT if formats.is_persian() else ""
    for number, (line, style) in enumerate(lines, 1):
        heading.text(0.5, 1 - (number * LINE_MM + 0.5) / height, start + line, ha="center", **style)
    inner.chart.paint(body, *inner.chart.data, **inner.chart.options)


def _wrapped(figure: Figure, parts: Sequence[str], style: dict[str, Any]) -> list[str]:
    """Lay parts out in lines that fit the figure. Only a part too long for a line is broken."""
    room = figure.bbox.width - 2 * MARGIN_MM / MM_PER_INCH * figure.dpi

    def fits(line: str) -> bool:
        text = figure.text(0, 0, line, **style)
        width = text.get_window_extent().width
        text.remove()
        return width <= room

    between = f" {RIGHT_TO_LEFT if formats.is_persian() else ''}|  "
    lines: list[str] = []
    for part in filter(None, parts):
        if lines and fits(joined := f"{lines[-1]} {between}{part}"):
            lines[-1] = joined
            continue
        letters = len(part)
        while not all(map(fits, pieces := textwrap.wrap(part, letters))):
            letters = int(0.9 * letters)
        lines += pieces
    return lines
