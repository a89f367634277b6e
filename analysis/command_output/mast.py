"""A mast's figures as text and as JSON. Keys may be added, but none is ever renamed or removed."""

from collections.abc import Iterator
from typing import Any

from rich.console import RenderableType
from rich.text import Text

from analysis.command_output.as_text import Columns, text_table
from analysis.wind.results import Assessment

SENSORS: Columns = [
    ("Sensor", "name", ""),
    ("Kind", "kind", ""),
    ("Height m", "height", "g"),
    ("Boom", "bearing", "g"),
    ("Left out", "flagged", ",d"),
    ("Coverage", "coverage", ".1%"),
    ("Mean", "mean", ".2f"),
]
LINES: Columns = [
    ("Line", "method", ""),
    ("Slope", "slope", ".3f"),
    ("Offset", "offset", "+.3f"),
    ("Mean m/s", "mean_speed", ".2f"),
    ("W/m², no scatter", "power_density", ".0f"),
]


def mast_json(station: dict[str, Any], result: Assessment) -> dict[str, Any]:
    """Return the output of `station_json`, with the mast's own figures brought to the top."""
    long_term = station["long_term"]
    if result.long_term and result.long_term.declined:
        long_term = long_term | {"declined": str(result.long_term.declined)}
    return {**station["mast"], "long_term": long_term, "assessment": station}


def mast_text(result: Assessment) -> Iterator[RenderableType]:
    assert result.mast
    mast, long_term = result.mast, result.long_term
    yield text_table(SENSORS, mast.sensors, result.profile)
    yield from map(Text, _findings(result))
    if long_term and long_term.applied:
        yield text_table(LINES, long_term.lines, result.profile)
    yield Text()


def _findings(result: Assessment) -> Iterator[str]:
    assert result.mast
    mast, correction = result.mast, result.long_term
    for span in mast.spans:
        if span.reason == "dead":
            yield f"Dead: {span.sensor}, {span.start:%Y-%m-%d %H:%M} to {span.end:%Y-%m-%d %H:%M}."
    if proposed := sum(span.state == "proposed" for span in mast.spans):
        yield f"Possible icing: {proposed} periods, which still count. --json lists them."
    for pair in mast.shadows:
        for cup, centre in zip(pair.cups, pair.shaded, strict=True):
            yield from [] if centre is None else [f"Shadow: {cup}, within 30° of {centre:g}°."]
    if mast.shear.exponent is not None:
        yield f"Shear exponent: {mast.shear.exponent:.3f} ± {mast.shear.uncertainty:.3f}."
    if (at_15 := mast.turbulence.representative_at_15) is not None:
        category = mast.turbulence.category or "not known"
        yield f"Representative turbulence at 15 m/s: {at_15:.3f}. Indicative category: {category}."
    if correction and (correction.height or correction.position):
        height = f" at {correction.height:g} m" if correction.height else ""
        point = (
            " for the point {:g}, {:g}".format(*correction.position) if correction.position else ""
        )
        yield f"The reference was read{height}{point}."
    if correction and correction.r2_daily is not None:
        yield (
            f"Reference: daily R² {correction.r2_daily:.3f} over "
            f"{correction.overlap_days:.0f} days. Its "
            f"stamps fit best moved by {correction.best_shift or 0:+d} h, and were not moved."
        )
    if correction and correction.applied:
        yield (
            f"Long term at {mast.height:g} m: {correction.mean_speed:.2f} m/s ± "
            f"{correction.uncertainty:.1%}, {correction.power_density:,.0f} W/m² at 1.225 kg/m³ "
            f"(measured: {correction.measured_mean_speed:.2f} m/s)."
        )
    elif correction:
        yield f"Not corrected. {correction.declined}"
