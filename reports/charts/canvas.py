"""matplotlib's way to SVG, less the work that it would do twice."""

import io
from functools import lru_cache
from typing import Any

from matplotlib.backends.backend_svg import FigureCanvasSVG, RendererSVG
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import TextToPath, text_to_path

POINTS_AN_INCH = 72
UNDATED = {"Date": None, "Creator": None, "Format": None, "Type": None}


def to_svg(figure: Figure) -> bytes:
    """`savefig` would draw it once for the layout, and once more for the file."""
    output = io.StringIO()
    figure.set_dpi(POINTS_AN_INCH)
    renderer = _Canvas(figure).renderer = _Renderer(*figure.bbox.size, output)
    figure.draw(renderer)
    renderer.finalize()
    return output.getvalue().encode()


class _Letters(TextToPath):
    def get_glyphs_with_font(self, font: Any, s: str, glyph_map: Any = None, **_as: Any) -> Any:  # type: ignore[override]
        """Where each letter goes, and the outlines that the picture does not have yet."""
        places, outlines, rules = _shaped(font, s)
        return places, {key: one for key, one in outlines.items() if key not in glyph_map}, rules


class _Renderer(RendererSVG):
    def __init__(self, *size_and_file: Any) -> None:
        super().__init__(*size_and_file, metadata=UNDATED)
        self._text2path = _Letters()

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> Any:
        return _measured(s, prop.copy(), ismath)

    def _get_font_height_metrics(self, prop: FontProperties) -> tuple[float, ...]:
        """Without this hook, matplotlib reads the font's tables again for every label."""
        return _line_heights(prop.copy())


# Charts share most of their words.
_measured = lru_cache(4096)(text_to_path.get_text_width_height_descent)
_shaped = lru_cache(4096)(text_to_path.get_glyphs_with_font)


@lru_cache
def _line_heights(prop: FontProperties) -> tuple[float, ...]:
    """The ascent, the descent and the gap between lines, in points."""
    font = get_font(findfont(prop))
    table: Any = font.get_sfnt_table("OS/2")
    heights = table["sTypoAscender"], -table["sTypoDescender"], table["sTypoLineGap"]
    return tuple(each * prop.get_size_in_points() / font.units_per_EM for each in heights)


class _Canvas(FigureCanvasSVG):
    renderer: _Renderer

    def get_renderer(self) -> _Renderer:
        return self.renderer
