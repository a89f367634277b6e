"""What every chart shares: its style, its language, and being drawn only once."""

from __future__ import annotations

import base64
import io
import textwrap
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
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
# A downloaded chart's caption.
TITLE: Any = {"weight": "bold", "size": 8}
SUBTITLE: Any = {"color": palette.MUTED, "size": 6.5}
LINE_MM, MARGIN_MM = 3.8, 2
RIGHT_TO_LEFT = "\u200f"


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
        identity = _source_hash(), name, form, self.data, self.options, kind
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
def _source_hash() -> str:
    """Changes with the drawing code and the translations, so that an upgrade redraws."""
    package = Path(__file__).parent.parent
    patterns = ["charts/*.py", "*/charts.py", "formatting/*.py"]
    patterns += ["../windsite/core/formats.py", "../analysis/stored/downsampling.py"]
    sources = [path for pattern in patterns for path in package.glob(pattern)]
    catalogues = Path(settings.LOCALE_PATHS[0]).rglob("*.mo")
    return source_hash([*sources, *catalogues])


def _localise_ticks(figure: Figure) -> None:
    from matplotlib.ticker import FuncFormatter, ScalarFormatter

    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if type(axis.get_major_formatter()) is ScalarFormatter:
                axis.set_major_formatter(FuncFormatter(lambda at, _: formats.plain(round(at, 8))))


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
