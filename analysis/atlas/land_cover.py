"""The roughness of land-cover classes. A table is text: a code, a roughness and a name a line."""

import numpy as np

from analysis.atlas.tables import ROUGHEST
from analysis.atlas.text import rows_of
from stations.readers.files.numbers import is_number, parse_number
from stations.records import Floats
from windsite.core.messages import Refusal


def parse_table(text: str) -> dict[int, float]:
    """Roughness lengths in m, by land-cover code."""
    table: dict[int, float] = {}
    rows = rows_of(text)
    if rows and not any(map(is_number, rows[0][1])):  # column names
        del rows[0]
    for line, cells in rows:
        code, roughness = (parse_number(cell) for cell in [*cells, ""][:2])
        if not (code % 1 == 0 and 0 <= roughness <= ROUGHEST) or code in table:
            raise Refusal(
                "Line %(line)d of the roughness table must have a class code that no other line "
                "has, and then a roughness from 0 to %(roughest)d m.",
                line=line,
                roughest=ROUGHEST,
            )
        table[int(code)] = roughness
    if not table:
        raise Refusal(
            "The roughness table is empty. Give a class code and a roughness on each line."
        )
    return table


def roughness_of(values: Floats, table: dict[int, float] | None, name: str) -> Floats:
    """A map's cells as roughness lengths, NaN for no data. With no table they are so already."""
    if table is None:
        if np.any(values > ROUGHEST):
            raise Refusal(
                "%(name)s has values up to %(largest)g, which are no roughness lengths. If they "
                "are land-cover classes, give it a roughness table.",
                name=name,
                largest=float(np.nanmax(values)),
            )
        return np.where(values >= 0, values, np.nan)
    roughness = np.full_like(values, np.nan)
    for code, length in table.items():
        roughness[values == code] = length
    # Land-cover products write 0 for no data, which must not pass for water.
    unknown = np.unique(values[np.isnan(roughness) & (values > 0)])
    if len(unknown):
        raise Refusal(
            "%(name)s has classes that the roughness table lacks: %(codes)s. Add them, or choose "
            "the table that belongs to this map.",
            name=name,
            codes=", ".join(f"{code:g}" for code in unknown[:12]),
        )
    return roughness
