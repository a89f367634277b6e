"""The report's map of stations, as plain SVG over outlines."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import cos, pi, sin
from typing import Any

import numpy as np
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import Truncator
from django.utils.translation import gettext

from reports.charts import palette
from reports.charts.base import font_file
from reports.charts.projection import Projection
from reports.formatting import formats
from stations import outlines as shipped
from stations.outlines import rings
from stations.records import Floats

NAME_SIZE = 13
LETTER_WIDTH = 0.56  # of the font size, on average
GAP, TOP = 4, 14  # pixels from the marker, and those that the meridians' names take
# Right, left, above and below, and then the ways between.
TURNS = (0, 8, 12, 4, 14, 2, 10, 6, 15, 1, 9, 7, 13, 3, 11, 5)
Box = tuple[float, float, float, float]  # left, top, right, bottom
SIZE = 520
SCALE_SIZE, LONGEST_NAME = 10.5, 24
CROWDED = 80  # with more stations than this, the markers shrink and only the first are named
NAMED_IN_A_CROWD = 15
GROUND, LAND, FOCUS, BORDER = "#d7e6f0", "#eceeec", "#ffffff", "#b4c0c9"
NEIGHBOUR = "#f6f7f6"
# Each is about 12 pixels across, centred on the origin.
SHAPES = {
    "o": "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0z",
    "s": "M-5.5-5.5h11v11h-11z",
    "D": "M0-8 8 0 0 8-8 0z",
    "*": "M0-11 3.2-4.4 10.5-3.4 5.2 1.7 6.5 8.9 0 5.5-6.5 8.9-5.2 1.7-10.5-3.4-3.2-4.4z",
}


def labelled(
    names: Sequence[str], pixels: Floats, radius: float, size: tuple[float, float]
) -> list[Box | None]:
    """Place each name beside its marker, the earlier first. One that does not fit gets no place."""
    taken = np.hstack([pixels - radius, pixels + radius])
    placed: list[Box | None] = [None] * len(names)
    for place, name in enumerate(names):
        width = len(name) * LETTER_WIDTH * NAME_SIZE
        for box in _boxes(pixels[place, 0], pixels[place, 1], width, radius + GAP):
            left, top, right, bottom = box
            inside = left > 0 and top > TOP and right < size[0] and bottom < size[1]
            apart = (taken[:, :2] > (right, bottom)) | (taken[:, 2:] < (left, top))
            if inside and apart.any(axis=1).all():
                taken, placed[place] = np.vstack([taken, box]), box
                break
    return placed


def _boxes(x: float, y: float, width: float, gap: float) -> Iterator[Box]:
    height = NAME_SIZE + GAP
    for turn in TURNS:
        across, down = round(cos(turn * pi / 8), 6), round(sin(turn * pi / 8), 6)
        left = x + gap * across + width * (np.sign(across) - 1) / 2
        top = y + gap * down + height * (down - 1) / 2
        yield left, top, left + width, top + height


@dataclass(frozen=True)
class Marker:
    name: str
    latitude: float | None
    longitude: float | None
    resource_class: str | None
    colour: str = ""  # of a round marker that shows something other than the class


def station_map(
    markers: Sequence[Marker],
    outlines: Iterable[Any] = (),
    focus: Any = None,
    size: int = SIZE,
    one_province: bool = False,
) -> SafeString:
    """The markers over the shipped outlines and an office's own GeoJSON ones, which outrank those.

    It is fitted to `focus`, or else to the provinces that hold a marker. The markers of
    `one_province` find a shipped outline for their focus. With no position there is no map.
    """
    placed = [each for each in markers if each.latitude is not None and each.longitude is not None]
    if not placed:
        return SafeString()
    points = np.array([(marker.longitude, marker.latitude) for marker in placed], float)
    own = [own_rings for outline in outlines if (own_rings := list(rings(outline)))]
    others, focused = shipped.beside(own), list(rings(focus))
    if one_province and not focused:
        focused = shipped.home_of(points, others)
    land = [ring for outline in (*others, *own) for ring in outline]
    held = (ring for one in (*others, *own) if shipped.holds(one, points).any() for ring in one)
    view = Projection.around(np.concatenate([points, *(focused or held)]), size)
    pixels = view.pixels(points)
    scale = 0.5 if len(placed) > CROWDED else 1
    parts = [
        f'<rect width="{view.width}" height="{view.height}" fill="{GROUND}"/>',
        _outline(view, [ring for one in shipped.countries() for ring in one], LAND, BORDER),
        _outline(view, land, NEIGHBOUR if focused else FOCUS, BORDER),
        _outline(view, focused, FOCUS, palette.MUTED),
        *_graticule(view),
        *_scale_bar(view),
        _text("Natural Earth", view.width - 4, view.height - 5, 8, palette.MUTED, 1),
        # Drawn backwards, so that the first markers lie on top.
        *reversed([_marker(one, at, scale) for one, at in zip(placed, pixels, strict=True)]),
        *_names(view, placed, pixels, 7 * scale),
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
        # What lies beyond the frame is laid along it, and only its corners are kept.
        corner = np.array([view.width, view.height]) + 2
        pixels = pixels.clip(-2, corner)
        pixels = pixels[(pixels != np.roll(pixels, 1, 0)).any(axis=1)]
        edges = np.hstack([pixels == -2, pixels == corner])
        pixels = pixels[~(edges & np.roll(edges, 1, 0) & np.roll(edges, -1, 0)).any(axis=1)]
        # One point a pixel is enough, however finely the border was surveyed.
        moved = np.diff(pixels.round(), axis=0, prepend=np.inf).any(axis=1)
        if moved.sum() > 2:
            paths.append(
                "M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in pixels[moved].tolist()) + "z"
            )
    if not paths:
        return ""
    return (
        f'<path d="{"".join(paths)}" fill="{fill}" stroke="{stroke}" stroke-width="0.8" '
        'stroke-linejoin="round"/>'
    )


def _graticule(view: Projection) -> Iterator[str]:
    lines = [f"M{x:.1f} 0V{view.height}" for _, x in view.meridians()]
    lines += [f"M0 {y:.1f}H{view.width}" for _, y in view.parallels()]
    yield f'<path d="{"".join(lines)}" stroke="{BORDER}" stroke-width="0.5" opacity="0.45"/>'
    for degrees, x in view.meridians():
        yield _text(_degrees(degrees), x + 3, 13, SCALE_SIZE, palette.MUTED)
    for degrees, y in view.parallels():
        if 30 < y < view.height - 30:
            yield _text(_degrees(degrees), 4, y - 3, SCALE_SIZE, palette.MUTED)


def _degrees(value: float) -> str:
    return f"{formats.plain(value)}°"


def _scale_bar(view: Projection) -> Iterator[str]:
    kilometres, length = view.scale_bar()
    y = view.height - 10
    yield f'<path d="M12 {y - 4}v4h{length:.1f}v-4" fill="none" stroke="{palette.MUTED}"/>'
    distance = gettext("%(distance)s km") % {"distance": formats.plain(kilometres)}
    yield _text(distance, 17, y - 5, SCALE_SIZE, palette.MUTED)


def _marker(marker: Marker, at: Floats, scale: float) -> str:
    key = marker.resource_class or ""
    colour = marker.colour or palette.CLASS_COLOURS.get(key)
    dashes = "" if colour else ' stroke-dasharray="2 1.5"'
    return (
        f'<path transform="translate({at[0]:.1f} {at[1]:.1f}) scale({scale})" '
        f'd="{SHAPES[palette.CLASS_MARKERS.get(key, "o")]}" '
        f'fill="{colour or palette.NO_CLASS}" stroke="{palette.INK}"{dashes}/>'
    )


def _names(view: Projection, markers: list[Marker], pixels: Floats, radius: float) -> Iterator[str]:
    named = markers[:NAMED_IN_A_CROWD] if len(markers) > CROWDED else markers
    names = [Truncator(marker.name).chars(LONGEST_NAME) for marker in named]
    placed = labelled(names, pixels, radius, (view.width, view.height))
    for name, box, x in zip(names, placed, pixels[:, 0], strict=False):
        if box:
            left, _top, right, bottom = box
            # Widths are estimates, so a name is tied to its marker by its nearer end.
            anchor = 0 if left > x else 1 if right < x else 0.5
            yield _text(
                name, left + anchor * (right - left), bottom - 4, NAME_SIZE, palette.INK, anchor
            )


def _text(text: str, x: float, y: float, size: float, colour: str, anchor: float = 0) -> str:
    """`anchor` is the share of the text's width that lies left of x."""
    return f'<path d="{_letters(text, x, y, size, anchor)}" fill="{colour}"/>'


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
