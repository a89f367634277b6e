"""Reading power and thrust curves from .wtg files, tables and pasted text."""

import io
from dataclasses import replace
from math import isnan
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from analysis.turbines.curve_table import Draft, read_table
from analysis.wind.power_curves import CURVE_DENSITY, MOST_POINTS
from stations.readers.files.limits import HEAD_LINES, MEGABYTE
from stations.readers.files.numbers import parse_number
from stations.readers.files.sources import Source, open_sources, whole_text
from stations.readers.files.tables import tables_of
from stations.readers.files.text import clean, excerpt
from windsite.core.messages import Refusal

DENSITIES = (0.7, 1.5)  # kg/m³
LARGEST_FILE = 2 * MEGABYTE


def read_wtg(text: str) -> Draft:
    """Read a curve from a .wtg file's table nearest to standard density.

    Of several, it takes the first, which is the usual mode.
    """
    try:
        root = ElementTree.fromstring(text.strip())
    except (ParseError, DefusedXmlException) as error:
        raise Refusal(
            "The file is not a well-formed .wtg file (%(cause)s). Export it again.",
            cause=excerpt(str(error)),
        ) from error
    tables = root.findall("PerformanceTable")
    if not tables:
        raise Refusal("The file has no performance table. Give a turbine's .wtg file from WAsP.")
    table = min(tables, key=lambda table: abs(_number(table, "AirDensity") - CURVE_DENSITY))
    density = _number(table, "AirDensity")
    if not DENSITIES[0] <= density <= DENSITIES[1]:
        raise Refusal(
            "The curve is for an air density of %(density)g. Correct it, in kg/m³.", density=density
        )

    # The speed that carries the same power in standard air.
    to_standard = (density / CURVE_DENSITY) ** (1 / 3)
    points = [
        (_number(point, "WindSpeed") * to_standard, _number(point, "PowerOutput") / 1000)
        for point in table.iter("DataPoint")
    ]
    thrust = [parse_number(one.get("ThrustCoEfficient", "")) for one in table.iter("DataPoint")]
    draft = Draft.of(points, unit_stated=True, thrust=thrust)
    strategy = table.find("StartStopStrategy")
    if strategy is not None:
        draft = replace(
            draft,
            cut_in=_number(strategy, "LowSpeedCutIn"),
            cut_out=_number(strategy, "HighSpeedCutOut"),
        )
    return replace(
        draft,
        name=clean(root.get("Description", "")) or None,
        hub_height=_positive(root.findtext("SuggestedHeights/Height", "")),
        rotor_diameter=_positive(root.get("RotorDiameter", "")),
    )


def _number(element: Element, attribute: str) -> float:
    value = parse_number(element.get(attribute, ""))
    if isnan(value):
        raise Refusal(
            "A %(element)s in the file has no number for %(attribute)s. Export the file again.",
            element=element.tag,
            attribute=attribute,
        )
    return value


def _positive(text: str) -> float | None:
    value = parse_number(text)
    return value if value > 0 else None


def read_curve(path: Path) -> Draft:
    """A .wtg file, or a table as text or in a workbook, told apart by content."""
    source, *others = open_sources(path)
    if others:
        raise Refusal("The archive holds several files. Give one turbine's curve at a time.")
    return _read(source)


def parse_curve(text: str) -> Draft:
    """Read a curve from pasted text, as `read_curve` does from a file."""
    content = text.encode()
    return _read(Source("", len(content), lambda: io.BytesIO(content)))


def _read(source: Source) -> Draft:
    if source.size > LARGEST_FILE:
        raise Refusal(
            "A power curve may take at most %(limit)d MB. Keep only its speeds and powers.",
            limit=LARGEST_FILE // MEGABYTE,
        )
    if not source.is_workbook and (text := whole_text(source)).lstrip().startswith("<"):
        return read_wtg(text)
    sheets = [table.small_rows(HEAD_LINES + MOST_POINTS + 1) for table in tables_of(source)]
    return read_table(max(sheets, key=len, default=[]))
