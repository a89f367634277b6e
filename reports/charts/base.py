"""What every chart shares: its style, its language, and being drawn only once."""

from __future__ import annotations

import base64
import io
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec

import numpy as np
from django.conf import settings
from django.utils import translation
from numpy.typing import ArrayLike

from reports.charts import palette
from reports.formatting import formats
from windsite.core.cache import get_or_compute, source_hash

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

MM_PER_INCH = 25.4
PNG_DPI = 200
# With no date, the same data always give the same bytes.
METADATA: Any = {"svg": dict.fromkeys(["Date", "Creator", "Format", "Type"]), "png": None}
CACHE_SECONDS = 40 * 24 * 3600  # the next monthly issue has new data, and so new charts
STYLE: Any = {
    # DejaVu comes with matplotlib, and has the Greek letters that Vazirmatn lacks.
    "font.family": ["Vazirmatn", "DejaVu Sans"],
    "font.size": 7.5,
    "svg.fonttype": "path",  # WeasyPrint would draw Persian <text> reversed and unjoined
    "svg.hashsalt": "windsite",
    "text.parse_math": False,  # a "$" in a station's name is only a "$"
    "text.color": palette.INK,
    "axes.labelcolor": palette.MUTED,
    "axes.edgecolor": palette.MUTED,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.titlesize": 8,
    "grid.color": palette.GRID,
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.4,
    "lines.markersize": 3,
    "xtick.color": palette.MUTED,
    "ytick.color": palette.MUTED,
    "xtick.major.size": 2,
    "ytick.major.size": 0,
    "ytick.left": False,
    "legend.frameon": False,
    "legend.fontsize": 7,
    "legend.handlelength": 1.6,
    "legend.columnspacing": 1.2,
}

P = ParamSpec("P")
# matplotlib's settings and font objects belong to the whole process.
_drawing = threading.Lock()


@dataclass(frozen=True)
class Chart:
    """A chart not yet drawn, in the language that was active when it was asked for."""

    paint: Callable[..., None]
    width: float  # mm
    height: float
    data: tuple[Any, ...]
    options: dict[str, Any]
    language: str | None = field(default_factory=translation.get_language)

    def svg(self) -> str:
        return self._cached("svg").decode()

    def png(self) -> bytes:
        return self._cached("png")

    def data_uri(self) -> str:
        return data_uri(self._cached("svg"), "image/svg+xml")

    def _cached(self, kind: str) -> bytes:
        name = f"{self.paint.__module__}.{self.paint.__qualname__}"
        form = (self.width, self.height, self.language)
        identity = (
            _source_hash(self.paint.__code__.co_filename),
            name,
            form,
            self.data,
            self.options,
            kind,
        )
        return get_or_compute("chart", identity, lambda: self._draw(kind), CACHE_SECONDS)

    def _draw(self, kind: str) -> bytes:
        # Imported here, so that only processes that draw pay for matplotlib.
        from matplotlib import rc_context
        from matplotlib.backends.backend_svg import FigureCanvasSVG
        from matplotlib.figure import Figure

        with _drawing, translation.override(self.language), rc_context(STYLE):
            _add_fonts()
            size = (self.width / MM_PER_INCH, self.height / MM_PER_INCH)
            figure = Figure(figsize=size, layout="constrained")
            self.paint(figure, *self.data, **self.options)
            _localise_ticks(figure)
            if kind == "svg" and (engine := figure.get_layout_engine()):
                # Left to savefig, the layout would cost a second drawing of everything.
                FigureCanvasSVG(figure)
                figure.set_dpi(72)
                engine.execute(figure)
                figure.set_layout_engine(None)
            output = io.BytesIO()
            figure.savefig(output, format=kind, dpi=PNG_DPI, metadata=METADATA[kind])
            return output.getvalue()


def chart(
    width: float, height: float
) -> Callable[[Callable[Concatenate[Figure, P], None]], Callable[P, Chart]]:
    """Make `paint(figure, *data)` a chart of this size in mm. Its data's repr identifies it."""

    def decorate(paint: Callable[Concatenate[Figure, P], None]) -> Callable[P, Chart]:
        @wraps(paint)
        def describe(*data: P.args, **options: P.kwargs) -> Chart:
            return Chart(paint, width, height, data, options)

        return describe

    return decorate


def data_uri(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def font_file(name: str) -> Path:
    return Path(settings.PACKAGE_DIR) / "static" / "windsite" / "fonts" / name


@cache
def _add_fonts() -> None:
    from matplotlib.font_manager import fontManager

    for weight in ("Regular", "Bold"):
        fontManager.addfont(font_file(f"Vazirmatn-{weight}.ttf"))


@cache
def _source_hash(own_file: str) -> str:
    """Changes with the drawing code and the translations, so that an upgrade redraws."""
    package = Path(__file__).parent.parent
    patterns = ["charts/*.py", "formatting/*.py"]
    patterns += ["../windsite/core/formats.py", "../analysis/stored/downsampling.py"]
    sources = [path for pattern in patterns for path in package.glob(pattern)]
    catalogues = Path(settings.LOCALE_PATHS[0]).rglob("*.mo")
    return source_hash([Path(own_file), *sources, *catalogues])


def _localise_ticks(figure: Figure) -> None:
    from matplotlib.ticker import FuncFormatter, ScalarFormatter

    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if type(axis.get_major_formatter()) is ScalarFormatter:
                axis.set_major_formatter(FuncFormatter(lambda at, _: formats.plain(round(at, 8))))


def name_ticks(axis: Axis, places: ArrayLike, names: Sequence[str], **style: Any) -> None:
    """Label ticks as `axis.set_ticks` does, but leave the axis's limits alone."""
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
