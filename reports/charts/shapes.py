"""Parts of a chart that matplotlib would make of many artists, at a millisecond each."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis


def name_ticks(axis: Axis, places: ArrayLike, names: Sequence[str], **style: Any) -> None:
    """Label ticks as `axis.set_ticks`, but it leaves the limits alone.

    Every tick takes after the first.
    """
    from matplotlib.ticker import FixedFormatter, FixedLocator

    axis.set_major_locator(FixedLocator(np.asarray(places).tolist()))
    axis.set_major_formatter(FixedFormatter(names))
    axis.majorTicks[0].label1.set(**style)


def bars(axes: Axes, places: ArrayLike, heights: ArrayLike, width: float, **style: Any) -> None:
    """Draw bars as `axes.bar`, in one colour."""
    x = np.asarray(places)[:, None] + width / 2 * np.array([-1, 1, 1, -1])
    y = np.asarray(heights)[:, None] * np.array([0, 0, 1, 1])
    polygons(axes, x, y, **style).sticky_edges.y.append(0)
    axes.update_datalim(np.column_stack([x.ravel(), y.ravel()]))
    axes.autoscale()


def polygons(axes: Axes, x: ArrayLike, y: ArrayLike, **style: Any) -> Any:
    """One shape, from arrays of [polygon, corner]. It leaves the limits alone."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    shape = Path.make_compound_path_from_polys(np.stack([x, y], axis=-1))
    return axes.add_artist(PathPatch(shape, **{"linewidth": 0, "in_layout": False, **style}))
