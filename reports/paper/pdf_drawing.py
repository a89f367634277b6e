"""A chart's SVG as PDF drawing operators (ISO 32000-1, section 8), which are nearly the same thing.

WeasyPrint takes any SVG, and twenty times as long. This takes the little that matplotlib writes.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from math import cos, radians, sin
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

Style = dict[str, str]
SVG, HREF = "{http://www.w3.org/2000/svg}", "{http://www.w3.org/1999/xlink}href"
ATTRIBUTES = {"id", "style", "transform", "clip-path", "d", "x", "y", HREF}
STEPS = {"M": "m", "L": "l", "C": "c", "z": "h"}
CAPS, JOINS = {"butt": 0, "round": 1, "square": 2}, {"miter": 0, "round": 1, "bevel": 2}
PLAIN: Style = {
    "fill": "#000000",
    "stroke": "none",
    "stroke-width": "1",
    "stroke-linecap": "butt",
    "stroke-linejoin": "round",
    "stroke-dasharray": "",
    "stroke-dashoffset": "0",
}


@dataclass(frozen=True)
class Drawing:
    width: float  # points
    height: float
    operators: bytes  # from the top left corner, downwards


def drawing_of(svg: bytes) -> Drawing | None:
    """None for a picture that has anything more, such as transparency, or is not matplotlib's."""
    if b"*{stroke-linejoin: round; stroke-linecap: butt}" not in svg:
        return None
    root = fromstring(svg)
    named = {f"#{name}": element for element in root.iter() if (name := element.get("id"))}
    try:
        operators = "\n".join(_drawn(element, PLAIN, named) for element in root)
    except KeyError:
        return None
    width, height = map(float, root.attrib["viewBox"].split()[2:])
    return Drawing(width, height, f"4 M {operators}".encode())


def _drawn(element: Element, inherited: Style, named: dict[str, Element]) -> str:
    """Raises KeyError at whatever it does not know."""
    kind, given = element.tag.removeprefix(SVG), element.attrib
    if kind in ("defs", "metadata"):
        return ""
    style = inherited | _style(given["style"]) if "style" in given else inherited
    if kind not in ("g", "use", "path") or given.keys() - ATTRIBUTES or len(style) > len(PLAIN):
        raise KeyError(kind)
    before = _matrices(given.get("transform", ""))
    if "clip-path" in given:
        before += _clip(named[given["clip-path"][4:-1]][0])
    if kind == "g":
        body = "\n".join(_drawn(child, style, named) for child in element)
    elif kind == "use":
        if "x" in given:
            before += f"1 0 0 1 {given['x']} {given['y']} cm "
        body = _drawn(named[given[HREF]], style, named)
    else:
        body = _painted(given.get("d", ""), style)
    return f"q {before}{body} Q" if before and body else body


def _style(text: str) -> Style:
    return dict(part.split(": ") for part in text.split("; "))


def _painted(path: str, style: Style) -> str:
    is_filled = style["fill"] != "none"
    is_stroked = style["stroke"] != "none" and float(style["stroke-width"]) > 0
    if not (path.strip() and (is_filled or is_stroked)):
        return ""
    pen = f"{_colour(style['fill'])} rg " if is_filled else ""
    if not is_stroked:
        return f"{pen}{_outline(path)} f"
    pen += (
        f"{_colour(style['stroke'])} RG {style['stroke-width']} w "
        f"{CAPS[style['stroke-linecap']]} J {JOINS[style['stroke-linejoin']]} j "
        f"[{style['stroke-dasharray'].replace(',', ' ')}] {style['stroke-dashoffset']} d "
    )
    return f"{pen}{_outline(path)} {'B' if is_filled else 'S'}"


@lru_cache
def _colour(code: str) -> str:
    return " ".join(f"{part / 255:.4f}" for part in bytes.fromhex(code.removeprefix("#")))


@lru_cache(2048)  # letters come again and again
def _outline(path: str) -> str:
    steps, last = [], ["0", "0"]
    for letter, text in re.findall(r"([A-Za-z])([^A-Za-z]*)", path):
        numbers = text.split()
        if letter == "Q":  # PDF has only cubics, whose handles reach two thirds of the way
            start, handle, end = last, numbers[:2], numbers[2:]
            pairs = zip(start + end, handle * 2, strict=True)
            letter, numbers = "C", [f"{(float(a) + 2 * float(b)) / 3:.2f}" for a, b in pairs] + end
        steps += [*numbers, STEPS[letter]]
        last = numbers[-2:]
    return " ".join(steps)


def _clip(shape: Element) -> str:
    if shape.tag == f"{SVG}rect":
        return "{x} {y} {width} {height} re W n ".format_map(shape.attrib)
    return f"{_outline(shape.attrib['d'])} W n "


@lru_cache(2048)
def _matrices(transform: str) -> str:
    operators = ""
    for kind, text in re.findall(r"(\w+)\(([^)]*)\)", transform):
        x, *others = map(float, text.split())
        turn = radians(x)
        matrix = {
            "translate": (1, 0, 0, 1, x, others[0] if others else 0),
            "scale": (x, 0, 0, others[0] if others else x, 0, 0),
            "rotate": (cos(turn), sin(turn), -sin(turn), cos(turn), 0, 0),
        }[kind]
        operators += " ".join(f"{number:f}".rstrip("0").rstrip(".") for number in matrix) + " cm "
    return operators
