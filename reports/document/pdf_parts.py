"""A long report as one PDF, laid out a few chapters at a time.

WeasyPrint holds some 50 MB for each station until it is done, so a large province would not fit in
memory whole. The templates put `SEAM` wherever a new page starts and a part may too.
"""

import gc
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.annotations import Link
from weasyprint import HTML
from weasyprint.urls import URLFetcher

from reports.charts.base import data_uri, font_file

POINTS_A_PIXEL = 0.75
SEAM = "<!--seam-->"
# In table cells, of which a chart with its caption costs about sixty.
HEAVIEST_PART, CHART_WEIGHT = 9000, 60
CONTENTS_LINK = re.compile(r'class="page"><a href="#([\w-]+)"')

Rectangle = tuple[float, float, float, float]


@dataclass(frozen=True)
class Part:
    pdf: bytes
    pages: int
    anchors: dict[str, int]  # the page that each is on, from 0
    links: list[tuple[int, Rectangle, str]]  # to anchors of other parts


def bind(html: str) -> bytes:
    if _weight(html) <= HEAVIEST_PART or SEAM not in html:
        return _lay_out(html).pdf
    # The first seam follows the running heads, which every part needs.
    head, front, *chapters = html.split(SEAM)
    numbers = dict.fromkeys(CONTENTS_LINK.findall(front), 0)
    parts = [_lay_out(head + front + _contents_style(numbers))]
    before = front
    for body in _gathered(chapters):
        first_page = 1 + sum(part.pages for part in parts)
        parts.append(_lay_out(head + body + _counters_style(first_page, before)))
        before += body
    # Only now are the page numbers of the contents known.
    places = _places(parts)
    parts[0] = _lay_out(head + front + _contents_style({key: places[key] + 1 for key in numbers}))
    return _joined(parts)


def _weight(html: str) -> int:
    return html.count("</td>") + html.count("</th>") + CHART_WEIGHT * html.count("<img")


def _gathered(chapters: list[str]) -> list[str]:
    bodies: list[str] = []
    for chapter in chapters:
        if bodies and _weight(bodies[-1]) + _weight(chapter) <= HEAVIEST_PART:
            bodies[-1] += chapter
        else:
            bodies.append(chapter)
    return bodies


def _contents_style(numbers: dict[str, int]) -> str:
    rules = [
        f'.contents .page a[href="#{anchor}"]::after {{ counter-reset: target {number}; '
        "content: counter(target, numerals) }"
        for anchor, number in numbers.items()
    ]
    return f"<style>{''.join(rules)}</style>"


def _counters_style(first_page: int, before: str) -> str:
    tables, figures = before.count("</caption>"), before.count("</figure>")
    return (
        f"<style>@page :first {{ counter-reset: page {first_page} }}"
        f"body {{ counter-reset: table {tables} figure {figures} }}</style>"
    )


@contextmanager
def _collecting_afterwards() -> Iterator[None]:
    """Layout makes millions of objects that all stay alive, so searching them is wasted time."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
        gc.collect()


@_collecting_afterwards()
def _lay_out(html: str) -> Part:
    # The page carries its own fonts and pictures, so no file and no host is ever opened.
    fetcher = URLFetcher(allowed_protocols=["data"])
    document = HTML(string=_with_unpacked_fonts(html), url_fetcher=fetcher).render()
    anchors: dict[str, int] = {}
    for index, page in enumerate(document.pages):
        anchors = dict.fromkeys(page.anchors, index) | anchors  # a chapter's is on all its pages
    links = []
    for index, page in enumerate(document.pages):
        away = [link for link in page.links if link[0] == "internal" and link[1] not in anchors]
        page.links = [link for link in page.links if link not in away]
        links += [(index, _in_points(link[2], page), link[1]) for link in away]
    return Part(document.write_pdf(), len(document.pages), anchors, links)


def _with_unpacked_fonts(html: str) -> str:
    """Swap the page's WOFF2 fonts, which take half a second each to unpack, for plain ones."""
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


def _in_points(corners: Rectangle, page: Any) -> Rectangle:
    left, top, right, bottom = (POINTS_A_PIXEL * each for each in corners)
    height = POINTS_A_PIXEL * page.height
    return left, height - bottom, right, height - top


def _starts(parts: list[Part]) -> list[int]:
    return [sum(part.pages for part in parts[:index]) for index in range(len(parts))]


def _places(parts: list[Part]) -> dict[str, int]:
    return {
        anchor: start + page
        for start, part in zip(_starts(parts), parts, strict=True)
        for anchor, page in part.anchors.items()
    }


def _joined(parts: list[Part]) -> bytes:
    writer = PdfWriter(clone_from=io.BytesIO(parts[0].pdf))
    for part in parts[1:]:
        writer.append(PdfReader(io.BytesIO(part.pdf)))
    places = _places(parts)
    for start, part in zip(_starts(parts), parts, strict=True):
        for page, rectangle, anchor in part.links:
            link = Link(rect=rectangle, target_page_index=places[anchor])
            added = writer.add_annotation(start + page, link)
            # pypdf writes the page's index, where the standard wants the page itself.
            added["/Dest"][0] = writer.pages[places[anchor]].indirect_reference  # type: ignore[index]
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()
