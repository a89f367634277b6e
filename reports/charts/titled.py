"""Any chart under a heading, for use away from its page."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from reports.charts import palette
from reports.charts.base import Chart

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HEADING_MM = 11


@dataclass(frozen=True, repr=False)
class Inner:
    chart: Chart

    def __repr__(self) -> str:
        """A chart is kept under its data's repr, which must be the same in every process."""
        paint = self.chart.paint
        return repr((paint.__module__, paint.__qualname__, self.chart.data, self.chart.options))


def titled(chart: Chart, title: str, subtitle: str) -> Chart:
    data = Inner(chart), title, subtitle
    return replace(chart, paint=_paint, height=chart.height + HEADING_MM, data=data, options={})


def _paint(figure: Figure, inner: Inner, title: str, subtitle: str) -> None:
    rows = figure.add_gridspec(2, height_ratios=[HEADING_MM, inner.chart.height])
    heading, body = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
    heading.text(0.5, 0.62, title, ha="center", weight="bold", size=8)
    heading.text(0.5, 0.26, subtitle, ha="center", color=palette.MUTED, size=6.5)
    inner.chart.paint(body, *inner.chart.data, **inner.chart.options)
