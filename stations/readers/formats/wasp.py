"""WAsP's .tab as a frequency table by sector. It gives shares, not counts."""

from itertools import islice

import numpy as np

from stations.readers.files.tables import Table
from stations.readers.formats.frequencies import MOST_CLASSES, frequency_file
from stations.readers.formats.tab import looks_like_tab, parse_tab
from stations.readers.types import ReadingOptions, WindFile
from stations.readers.wind.classes import even_classes
from stations.readers.wind.units import settle_unit
from stations.records import Floats, Frequencies
from windsite.core.messages import Message


def read(table: Table, options: ReadingOptions) -> WindFile | None:
    if not looks_like_tab(table.head_lines):
        return None
    tab = parse_tab("\n".join(line.text for line in islice(table.lines(), 10 * MOST_CLASSES)))
    notes: list[Message] = []
    shares = _centred_on_north(tab.frequency[:, None] * tab.shares, tab.offset)
    speeds, width, shares = even_classes(np.append(0, tab.edges[:-1]), tab.edges, shares, notes)
    frequencies = Frequencies(
        speeds.tolist(),
        shares.sum(axis=0).tolist(),
        width,
        are_counts=False,
        height=tab.height if tab.height > 0 else None,
        by_sector=shares.tolist(),
    )
    return frequency_file(
        "WAsP .tab", settle_unit("m/s", options.unit), frequencies, options, notes
    )


def _centred_on_north(shares: Floats, offset: float) -> Floats:
    """Each sector's share, split between the two unturned sectors that it overlaps."""
    whole, part = divmod(offset % 360 * len(shares) / 360, 1)
    turned = np.roll(shares, int(whole), axis=0)
    return (1 - part) * turned + part * np.roll(turned, 1, axis=0)
