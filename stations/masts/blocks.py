"""A mast's or a reference's columns in the database, a month of one upload to a row.

Nothing is merged when it is stored. A later upload's values stand when the blocks are read, so
undoing an upload is deleting its own.
"""

import zlib
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from stations.models import Block
from stations.sensors import Logged, within

FURTHEST_CLOCK = timedelta(days=2)  # from UTC


def blocks_of(logged: Logged, **fields: Any) -> Iterator[Block]:
    """Unsaved. A block holds its times as 64-bit seconds and then each column as 32-bit floats."""
    starts = np.unique(logged.time.astype("datetime64[M]"), return_index=True)[1].tolist()
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        part = logged[start:end]
        arrays = [part.time.astype("<i8"), *(c.astype("<f4") for c in part.columns.values())]
        first, last = (at.replace(tzinfo=UTC) for at in part.time[[0, -1]].tolist())
        packed = zlib.compress(b"".join(array.tobytes() for array in arrays), level=1)
        yield Block(first=first, last=last, names=list(part.columns), packed=packed, **fields)


def logged_of(
    station_id: int,
    kind: str,
    ahead: float = 0,
    start: datetime | None = None,
    end: datetime | None = None,
) -> Logged:
    """On a clock so many hours `ahead` of UTC, by which the span is given too."""
    blocks = Block.objects.filter(station=station_id, kind=kind).order_by("upload", "first")
    if start:
        blocks = blocks.filter(last__gte=start.replace(tzinfo=UTC) - FURTHEST_CLOCK)
    if end:
        blocks = blocks.filter(first__lte=end.replace(tzinfo=UTC) + FURTHEST_CLOCK)
    rows = blocks.values_list("names", "packed", "zone_assumed")
    logged = Logged.merged(
        _unpacked(names, packed).moved(0 if as_written else ahead)
        for names, packed, as_written in rows
    )
    return logged[within(logged.time, start, end)]


def _unpacked(names: list[str], packed: bytes | memoryview) -> Logged:
    content = zlib.decompress(packed)
    rows = len(content) // (8 + 4 * len(names))
    time = np.frombuffer(content, "<i8", rows).astype("datetime64[s]")
    columns = np.frombuffer(content, "<f4", offset=8 * rows).reshape(len(names), rows)
    return Logged(time, dict(zip(names, columns, strict=True)))
