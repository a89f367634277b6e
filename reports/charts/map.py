"""The map of stations: plain SVG with links, over whatever outlines there are. No tiles."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext

from reports.charts import palette
from reports.charts.base import font_file
from reports.charts.projection import Projection, rings
from reports.wording import formats, labels
from stations.records import Floats

SIZE = 520
NAME_SIZE, SCALE_SIZE = 13, 10.5
LETTER_WIDTH = 0.56  # of the font size, on average
CROWDED = 80  # with more stations than this, the markers shrink
GROUND, LAND, FOCUS, BORDER = "#e9eef1", "#f6f8f9", "#ffffff", "#b4c0c9"
# Each is about 12 pixels across, centred on the origin.
SHAPES = {
    "o": "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0z",
    "s": "M-5.5-5.5h11v11h-11z",
    "D": "M0-8 8 0 0 8-8 0z",
    "*": "M0-11 3.2-4.4 10.5-3.4 5.2 1.7 6.5 8.9 0 5.5-6.5 8.9-5.2 1.7-10.5-3.4-3.2-4.4z",
}
Box = tuple[float, float, float, float]  # left, top, right, bottom


@dataclass(frozen=True)
class Marker:
    name: str
    latitude: float | None
    longitude: float | None
    resource_class: str | None
    url: str = ""


def station_map(
    markers: Sequence[Marker],
    outlines: Iterable[Any] = (),
    focus: Any = None,
    paper: bool = False,
    size: int = SIZE,
) -> SafeString:
    """The markers over GeoJSON outlines, fitted to `focus` or else to them all.

    Where names would collide, the earlier marker keeps its own. With no position there is no map.
    """
    placed = [each for each in markers if each.latitude is not None and each.longitude is not None]
    if not placed:
        return SafeString()
    points = np.array([(marker.longitude, marker.latitude) for marker in placed], float)
    land = [ring for outline in outlines for ring in rings(outline)]
    focused = list(rings(focus))
    view = Projection.around(np.concatenate([points, *(focused or land)]), size)
    pixels = view.pixels(points)
    scale = 0.65 if len(placed) > CROWDED else 1
    parts = [
        f'<rect width="{view.width}" height="{view.height}" fill="{GROUND}"/>',
        _outline(view, land, LAND if focused else FOCUS, BORDER),
        _outline(view, focused, FOCUS, palette.MUTED),
        *_graticule(view, paper),
        *_scale_bar(view, paper),
        # Drawn backwards, so that the first markers lie on top.
        *reversed([_marker(one, at, scale) for one, at in zip(placed, pixels, strict=True)]),
        *_names(view, placed, pixels, 7 * scale, paper),
    ]
    title = gettext("Map of the stations")
    return mark_safe(
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {view.width} {view.height}" '
        f'role="group" aria-label="{escape(title)}">{"".join(parts)}</svg>'
    )


def _outline(view: Projection, outline: list[Floats], fill: str, stroke: str) -> str:
    paths = []
    for ring in outline:
        pixels = view.pixels(ring)
        outside = (pixels.max(axis=0) < 0) | (pixels.min(axis=0) > (view.width, view.height))
        # A ring that spans the far side of the globe would be drawn across the whole map.
        if outside.any() or np.ptp(pixels[:, 0]) > 180 * view.degree_width:
            continue
        # One point a pixel is enough, however finely the border was surveyed.
        moved = np.diff(pixels.round(), axis=0, prepend=np.inf).any(axis=1)
        paths.append("M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in pixels[moved].tolist()) + "z")
    if not paths:
        return ""
    return (
        f'<path d="{"".join(paths)}" fill="{fill}" stroke="{stroke}" stroke-width="0.8" '
        'stroke-linejoin="round"/>'
    )


def _graticule(view: Projection, paper: bool) -> Iterator[str]:
    lines = [f"M{x:.1f} 0V{view.height}" for _, x in view.meridians()]
    lines += [f"M0 {y:.1f}H{view.width}" for _, y in view.parallels()]
    yield f'<path d="{"".join(lines)}" stroke="{BORDER}" stroke-width="0.5" opacity="0.45"/>'
    for degrees, x in view.meridians():
        yield _text(_degrees(degrees), x + 3, 13, SCALE_SIZE, palette.MUTED, paper)
    for degrees, y in view.parallels():
        if 30 < y < view.height - 30:
            yield _text(_degrees(degrees), 4, y - 3, SCALE_SIZE, palette.MUTED, paper)


def _degrees(value: float) -> str:
    return f"{formats.plain(value)}°"


def _scale_bar(view: Projection, paper: bool) -> Iterator[str]:
    kilometres, length = view.scale_bar()
    y = view.height - 10
    yield f'<path d="M12 {y - 4}v4h{length:.1f}v-4" fill="none" stroke="{palette.MUTED}"/>'
    distance = gettext("%(distance)s km") % {"distance": formats.plain(kilometres)}
    yield _text(distance, 17, y - 5, SCALE_SIZE, palette.MUTED, paper)


def _marker(marker: Marker, at: Floats, scale: float) -> str:
    x, y = at
    key = marker.resource_class or ""
    verdict = labels.CLASSES.get(key) or gettext("no verdict")
    shape = (
        f'<path transform="translate({x:.1f} {y:.1f}) scale({scale})" '
        f'd="{SHAPES[palette.CLASS_MARKERS.get(key, "o")]}" '
        f'fill="{palette.CLASS_COLOURS.get(key, palette.NO_CLASS)}" stroke="{palette.INK}"'
        f"""{"" if key else ' stroke-dasharray="2 1.5"'}/>"""
    )
    if not marker.url:
        return shape
    # The ranking has the same links in a useful order, so the keyboard skips these.
    title = escape(f"{marker.name}: {verdict}")
    return f'<a href="{escape(marker.url)}" tabindex="-1"><title>{title}</title>{shape}</a>'


def _names(
    view: Projection, markers: list[Marker], pixels: Floats, radius: float, paper: bool
) -> Iterator[str]:
    taken = np.hstack([pixels - radius, pixels + radius])
    for marker, (x, y) in zip(markers[:CROWDED], pixels, strict=False):
        for box in _places(x, y, len(marker.name) * LETTER_WIDTH * NAME_SIZE, radius + 4):
            left, top, right, bottom = box
            inside = left > 0 and top > 14 and right < view.width and bottom < view.height
            apart = (taken[:, :2] > (right, bottom)) | (taken[:, 2:] < (left, top))
            if inside and apart.any(axis=1).all():
                taken = np.vstack([taken, box])
                # Widths are estimates, so a name is tied to its marker by its nearer end.
                anchor = 0 if left > x else 1 if right < x else 0.5
                at = left + anchor * (right - left)
                yield _text(marker.name, at, bottom - 2, NAME_SIZE, palette.INK, paper, anchor)
                break


def _places(x: float, y: float, width: float, gap: float) -> Iterator[Box]:
    """Right of the marker, left of it, above and below."""
    middle, centred = y - NAME_SIZE / 2, x - width / 2
    corners = (x + gap, middle), (x - gap - width, middle), (centred, y - gap - NAME_SIZE)
    for left, top in (*corners, (centred, y + gap)):
        yield left, top, left + width, top + NAME_SIZE


def _text(
    text: str, x: float, y: float, size: float, colour: str, paper: bool, anchor: float = 0
) -> str:
    """`anchor` is the share of the text's width that lies left of x."""
    if paper:
        return f'<path d="{_letters(text, x, y, size, anchor)}" fill="{colour}"/>'
    side = {0: "start", 0.5: "middle", 1: "end"}[anchor]
    return (
        f'<text x="{x:.1f}" y="{y:.1f}" font-size="{size}" fill="{colour}" direction="ltr" '
        f'text-anchor="{side}" font-family="Vazirmatn, sans-serif" pointer-events="none" '
        f'aria-hidden="true">\u2068{escape(text)}\u2069</text>'
    )


def _letters(text: str, x: float, y: float, size: float, anchor: float) -> str:
    """Text as outlines, because WeasyPrint would draw Persian reversed and unjoined."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import TextPath

    font = FontProperties(fname=font_file("Vazirmatn-Regular.ttf"))
    # Two bare dollar signs would start a formula.
    letters = TextPath((0, 0), text.replace("$", r"\$"), size=size, prop=font)
    left = x - anchor * np.max(np.asarray(letters.vertices)[:, 0], initial=0)
    commands = {letters.MOVETO: "M", letters.LINETO: "L", letters.CURVE3: "Q", letters.CURVE4: "C"}
    return "".join(
        commands[code] + " ".join(f"{left + u:.2f} {y - v:.2f}" for u, v in points.reshape(-1, 2))
        if code in commands
        else "z"
        for points, code in letters.iter_segments(simplify=False)
    )
