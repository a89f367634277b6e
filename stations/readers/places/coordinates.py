"""Latitudes and longitudes, in decimal degrees or in degrees, minutes and seconds."""

import math
import re

from stations.readers.files.numbers import parse_number
from stations.readers.files.text import fold

_HEMISPHERES = {"n": "north|شمالی?", "s": "south|جنوبی?", "e": "east|شرقی?", "w": "west|غربی?"}
_MARKS = r"deg\w*|min\w*|sec\w*|درجه|دقیقه|ثانیه|\bو\b|[°'\":dm]|(?<=\d)-"


def parse_coordinate(text: str, hemispheres: str) -> float:
    """Decimal degrees, or NaN. `hemispheres` is "ns" for a latitude and "ew" for a longitude."""
    text = fold(text)
    if re.fullmatch(r"[+-]?\d[.,]\d+e[+-]\d+", text):
        return parse_number(text)
    for letter, names in _HEMISPHERES.items():
        text = re.sub(names, letter, text)
    text = re.sub(r"(?<=\d)[,/](?=\d)", ".", re.sub(r"(m ?[\d.]+)s", r"\1", text))
    side = rf"[{hemispheres}]?"
    number = r"\d{1,7}(?:\.\d+)?"
    form = re.fullmatch(
        rf" *({side}) *([+-]?)({number}(?: +{number}){{0,2}}) *({side}) *",
        re.sub(_MARKS, " ", text),
    )
    if not form:
        return math.nan
    parts, letter = form[3].split(), form[1] + form[4]
    if letter and (packed := re.fullmatch(r"(\d{2,3}?)(\d\d)(\d\d)?", form[3])):  # 3105N
        parts = list(filter(None, packed.groups()))
    values = [float(part) for part in parts]
    if any(value >= 60 for value in values[1:]) or any("." in part for part in parts[:-1]):
        return math.nan
    degrees = round(sum(value / 60**place for place, value in enumerate(values)), 7)
    return -degrees if form[2] == "-" or letter == hemispheres[1] else degrees
