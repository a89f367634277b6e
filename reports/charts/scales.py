"""A chart's axes, drawn with one tick that moves along each.

matplotlib makes five artists for every tick, and measures them all again whenever the layout asks.
That was half of a chart's time. The picture is the same.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axis import Axis, XAxis
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

Mark = tuple[float, str]  # a tick's place and its label


def lighten(figure: Figure) -> None:
    """Call it once the figure is painted. Polar and logarithmic axes stay as they are."""
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            is_plain = axes.name == "rectilinear" and axis.get_scale() in ("linear", "function")
            if is_plain and axes.axison and axis.get_visible():
                axis.set_visible(False)
                axes.add_artist(Scale(axis))


class Scale(Artist):
    """Stands in for an axis: its grid, its major ticks with their labels, and its title."""

    def __init__(self, axis: Axis) -> None:
        super().__init__()
        self.set(zorder=axis.get_zorder(), clip_on=False)
        self.axis, self.tick = axis, axis.get_major_ticks(1)[0]
        # Of a box's coordinates, the one that leads away from the plot, and its side.
        self.across = 1 if isinstance(axis, XAxis) else 0
        self.side = 1 if axis.get_label_position() in ("top", "right") else 0
        self._depths: dict[object, float] = {}

    def draw(self, renderer: RendererBase) -> None:
        marks = self._marks()
        for _label in self._labels(marks):
            self.tick.draw(renderer)
        self._title(renderer, marks).draw(renderer)

    def get_window_extent(self, renderer: Any = None) -> Bbox:
        """A title that is longer than the plot does not count, since no margin could cure that."""
        marks, plot = self._marks(), self.axis.axes.bbox
        ends = self._labels(marks[:1] + marks[-1:])
        corners = Bbox.union([plot, *self._boxes(renderer, ends)]).get_points().copy()
        title = self._title(renderer, marks).get_window_extent(renderer).get_points()
        corners[self.side, self.across] = title[self.side, self.across]
        return Bbox(corners)

    def _marks(self) -> list[Mark]:
        """They depend on the plot's size, which the layout changes."""
        places = self.axis.get_majorticklocs()
        names = self.axis.get_major_formatter().format_ticks(list(places))
        low, high = sorted(self.axis.get_view_interval())
        slack = 1e-10 * (high - low)
        marks = zip(places, names, strict=True)
        return [mark for mark in marks if low - slack <= mark[0] <= high + slack]

    def _labels(self, marks: Sequence[Mark]) -> Iterator[Text]:
        label = self.tick.label2 if self.side else self.tick.label1
        for place, name in marks:
            self.tick.update_position(place)
            label.set_text(name)
            yield label

    @staticmethod
    def _boxes(renderer: RendererBase, labels: Iterator[Text]) -> list[Bbox]:
        return [label.get_window_extent(renderer) for label in labels if label.get_visible()]

    def _title(self, renderer: RendererBase, marks: Sequence[Mark]) -> Text:
        """Set just beyond the labels."""
        plot, title = self.axis.axes.bbox, self.axis.label
        edge = plot.get_points()[self.side, self.across]
        if (key := (title.figure.dpi, *marks)) not in self._depths:
            taken = Bbox.union([plot, *self._boxes(renderer, self._labels(marks))])
            self._depths[key] = taken.get_points()[self.side, self.across] - edge
        pad = self.axis.labelpad * title.figure.dpi / 72 if title.get_text() else 0
        position = np.array(title.get_position(), float)
        position[self.across] = edge + self._depths[key] + (pad if self.side else -pad)
        title.set_position(tuple(position))
        return title
