"""A power curve as a table gives it, before a person supplies what it lacks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from math import isnan
from typing import Self

from analysis.wind.power_curves import PEAK_THRUST, check_points, check_thrust
from stations.readers.files.cells import Row
from stations.readers.files.numbers import decimal_mark, is_number, parse_number
from stations.readers.files.text import excerpt, fold
from stations.readers.units import SPEED_UNITS, speed_unit_in
from windsite.core.messages import Refusal

IDLE_DRAW = 0.05  # measured curves go this share of their peak below zero, in light wind
LOWEST_CUT_OUT = 20  # a curve that just ends below this speed was not measured to the end
_SPEED = re.compile(r"speed|veloc|سرعت|^(wind|باد|ws|v|u)\b")
_POWER = re.compile(r"power|output|توان|^p\b")
_NOT_POWER = re.compile(r"coeff|ضریب|\bc ?p\b|density|چگالی|%")
_THRUST_COEFFICIENT = re.compile(r"\bc ?t\b|thrust ?co|ضریب (رانش|پیشران|تراست)")
_THRUST = re.compile(r"thrust\W*|رانش")  # with no unit, it is a coefficient or a force
_OTHER_DENSITY = re.compile(r"(?<![\d.,])(?!1[.,]225)[01][.,]\d")
_KILOWATTS = {
    r"\bk(ilo)?[ -]?w(atts?|e)?\b|کیلو ?وات": 1.0,
    r"\bm(ega)?[ -]?w(atts?|e)?\b|مگا ?وات": 1000.0,
    r"\bw(atts?)?\b|وات": 0.001,
}


@dataclass(frozen=True)
class Draft:
    """Speeds in m/s and power in kW, at standard density. What the file leaves open is None."""

    speeds: tuple[float, ...]
    power: tuple[float, ...]
    cut_in: float
    cut_out: float | None
    rated_power: float | None
    name: str | None = None
    hub_height: float | None = None
    rotor_diameter: float | None = None
    thrust: tuple[float, ...] = ()

    @classmethod
    def of(
        cls, points: list[tuple[float, float]], unit_stated: bool, thrust: Sequence[float] = ()
    ) -> Self:
        """Make a draft with the figures that follow from the points alone.

        `thrust` is NaN where a point has none. It is kept only if every working point has one.
        """
        peak = max((power for _, power in points), default=0)
        speeds = tuple(round(speed, 4) for speed, _ in points)
        power = tuple(0.0 if -IDLE_DRAW * peak <= kw < 0 else round(kw, 6) for _, kw in points)
        check_points(speeds, power)
        is_whole = all(ct > 0 for ct, kw in zip(thrust, power, strict=False) if kw > 0)
        coefficients = tuple(0.0 if isnan(ct) else round(ct, 6) for ct in thrust if is_whole)
        check_thrust(speeds, coefficients)

        turning = [index for index, kw in enumerate(power) if kw > 0]
        first, last = turning[0], turning[-1]
        starts_gently = first > 0 and speeds[first] - speeds[first - 1] <= 1
        stops = last < len(speeds) - 1 or speeds[last] >= LOWEST_CUT_OUT
        return cls(
            speeds,
            power,
            cut_in=speeds[first - 1 if starts_gently else first],
            cut_out=speeds[last] if stops else None,
            # A person's own figure is all that can show bare numbers to be watts.
            rated_power=max(power) if unit_stated else None,
            thrust=coefficients,
        )


def read_table(rows: Sequence[Row]) -> Draft:
    """Units are the header's, or else m/s and kW. Titles above the header are passed over."""
    rows = [row for row in rows if re.search(r"\w", "".join(row.cells))]  # not ruled lines
    if all(len(row.cells) == 1 for row in rows):  # typed with spaces, and no header to show it
        rows = [Row(row.line, row.cells[0].split()) for row in rows]
    above = list(takewhile(_is_text, rows))
    while above and _is_spoilt_point(above[-1]):
        above.pop()
    body = rows[len(above) :]
    if not body:
        raise Refusal("No power curve was found. Give a wind speed and a power on each line.")
    headers = _headers(above)
    speed_column, power_column = _columns(headers, body)
    speed_header, power_header = headers.get(speed_column, ""), headers.get(power_column, "")
    to_speed = SPEED_UNITS[speed_unit_in(speed_header) or "m/s"]
    to_kilowatts = _kilowatts(power_header)

    speeds = [_cell(row, speed_column) for row in body]
    powers = [_cell(row, power_column) for row in body]
    mark = _decimal_mark(speeds, powers)
    points = []
    for row, speed_cell, power_cell in zip(body, speeds, powers, strict=True):
        speed, power = parse_number(speed_cell), parse_number(power_cell, mark)
        if isnan(speed) or isnan(power):
            raise Refusal(
                "Line %(line)d (“%(text)s”) is not a wind speed and a power. Correct or remove it.",
                line=row.line,
                text=excerpt(" ".join(row.cells), 60),
            )
        points.append((speed * to_speed, power * (to_kilowatts or 1.0)))
    return Draft.of(points, to_kilowatts is not None, _thrust(headers, body))


def _thrust(headers: dict[int, str], body: Sequence[Row]) -> list[float]:
    """The column of thrust coefficients at standard density, if there is just one."""
    columns = []
    for at, text in headers.items():
        values = [parse_number(_cell(row, at).removesuffix("%")) for row in body]
        is_small = not any(value > PEAK_THRUST[1] for value in values)
        is_thrust = _THRUST_COEFFICIENT.search(text) or (_THRUST.fullmatch(text) and is_small)
        if is_thrust and not _OTHER_DENSITY.search(text):
            in_percent = "%" in text or any("%" in _cell(row, at) for row in body)
            columns.append([value / 100 for value in values] if in_percent else values)
    return columns[0] if len(columns) == 1 else []


def _is_text(row: Row) -> bool:
    return not is_number(next(filter(None, row.cells)))


def _is_spoilt_point(row: Row) -> bool:
    """A first point with a mistyped speed must not pass for a header."""
    return any(map(is_number, row.cells)) and not any(_SPEED.search(fold(c)) for c in row.cells)


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _headers(above: Sequence[Row]) -> dict[int, str]:
    """By column: the last row above the numbers, with the one before it if it has only units."""
    rows = [[fold(cell).replace("_", " ") for cell in row.cells] for row in above[-2:]]
    if rows and any(_SPEED.search(cell) for cell in rows[-1]):
        rows = rows[-1:]
    headers: dict[int, str] = {}
    for cells in rows:
        for column, cell in enumerate(cells):
            headers[column] = f"{headers.get(column, '')} {cell}".strip()
    return headers


def _kilowatts(header: str) -> float | None:
    return next((size for name, size in _KILOWATTS.items() if re.search(name, header)), None)


def _columns(headers: dict[int, str], body: Sequence[Row]) -> tuple[int, int]:
    named = {at for at, text in headers.items() if _SPEED.search(text)}
    with_unit = {at for at, text in headers.items() if speed_unit_in(text)}
    # Both where possible: "rotor speed (rpm)" has only the name, and "thrust (kN)" only the unit.
    speeds = sorted(named & with_unit or named or with_unit)
    powers = [
        at
        for at, text in headers.items()
        if (_POWER.search(text) or _kilowatts(text)) and not _NOT_POWER.search(text)
    ]
    standard = [at for at in powers if not _OTHER_DENSITY.search(headers[at])]
    if len(speeds) == len(standard) == 1 and speeds != standard:
        return speeds[0], standard[0]
    filled = sorted({at for row in body for at, cell in enumerate(row.cells) if cell})
    other = any(_NOT_POWER.search(text) for text in headers.values())
    if len(filled) == 2 and standard == powers and filled[0] not in powers and not other:
        return filled[0], filled[1]
    raise Refusal(
        "It is not clear which columns hold the curve. Keep two, headed “wind speed (m/s)” and "
        "“power (kW)”, for an air density of 1.225 kg/m³."
    )


def _decimal_mark(speeds: list[str], powers: list[str]) -> str | None:
    """Among whole hundreds, the mark in "1,650" separates thousands."""
    mark = decimal_mark(speeds + powers)
    if mark is None and any(len(cell) == 3 and cell.isdigit() for cell in powers):
        return "." if any("," in cell for cell in powers) else ","
    return mark
