"""What WeasyPrint is spared: reading the charts, and unpacking the fonts."""

import re
from base64 import b64decode
from functools import cache
from itertools import count
from typing import Any

import pydyf

from reports.charts.base import data_uri, font_file
from reports.paper.pdf_drawing import Drawing, drawing_of

POINTS_A_PIXEL = 0.75
PICTURE = re.compile(r'<img src="data:image/svg\+xml;base64,([^"]+)"')
BLANK = '<svg xmlns="http://www.w3.org/2000/svg" width="{0.width}pt" height="{0.height}pt"/>'


class Charts:
    """Lay out `html`, where they are blanks, and give `draw` to `write_pdf` as its finisher."""

    def __init__(self, html: str) -> None:
        self.drawings: dict[str, Drawing] = {}
        self.anchors = (f"chart-{number}" for number in count())
        self.html = PICTURE.sub(self._blanked, html)

    def _blanked(self, picture: re.Match[str]) -> str:
        if (drawing := drawing_of(b64decode(picture[1]))) is None:
            return picture[0]
        anchor = next(self.anchors)
        self.drawings[anchor] = drawing
        blank = data_uri(BLANK.format(drawing).encode(), "image/svg+xml")
        return f'<img id="{anchor}" src="{blank}"'

    def draw(self, document: Any, pdf: pydyf.PDF) -> None:
        sheets = [
            one for one in pdf.objects if isinstance(one, dict) and one.get("Type") == "/Page"
        ]
        for page, sheet in zip(document.pages, sheets, strict=True):
            placed = [
                _placed(self.drawings[anchor], corners, page.height)
                for anchor, corners in page.anchors.items()
                if anchor in self.drawings
            ]
            if placed:
                # q and Q undo whatever the page's own stream does to the coordinates.
                first, last = pydyf.Stream([b"q"]), pydyf.Stream([b"Q", *placed], compress=True)
                pdf.add_object(first)
                pdf.add_object(last)
                streams = [first.reference, sheet["Contents"], last.reference]
                sheet["Contents"] = pydyf.Array(streams)


def _placed(drawing: Drawing, corners: tuple[float, ...], page_height: float) -> bytes:
    left, top, right, _bottom = (POINTS_A_PIXEL * each for each in corners)
    scale, up = (right - left) / drawing.width, POINTS_A_PIXEL * page_height - top
    frame = f"{scale:f} 0 0 {-scale:f} {left:f} {up:f} cm 0 0 {drawing.width} {drawing.height} re"
    return b"q %s W n %s Q" % (frame.encode(), drawing.operators)


def with_unpacked_fonts(html: str) -> str:
    """A page carries WOFF2, which is small, and takes half a second a font to unpack."""
    for packed, unpacked in _fonts():
        html = html.replace(packed, unpacked)
    return html


@cache
def _fonts() -> list[list[str]]:
    return [
        [
            data_uri(font_file(f"Vazirmatn-{weight}.{kind}").read_bytes(), f"font/{kind}")
            for kind in ("woff2", "ttf")
        ]
        for weight in ("Regular", "Bold")
    ]
