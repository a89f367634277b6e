"""A mast's or a reference's columns in the database, a month of one upload to a row.

Nothing is merged when it is stored. A later upload's values stand when the blocks are read, so
undoing an upload is deleting its own.
"""

import zlib
from collections.abc import Collection, Iterator
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
from django.db.models import Max, Min

from stations.models import Block
from stations.readers.masts.matching import aligned
from stations.sensors import Logged, MastDescription, within

FURTHEST_CLOCK = timedelta(days=2)  # from UTC


def blocks_of(logged: Logged, **fields: Any) -> Iterator[Block]:
    """Unsaved. A block holds its times as 64-bit seconds and then each column as 32-bit floats."""
    starts = np.unique(logged.time.astype("datetime64[M]"), return_index=True)[1].tolist()
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        part = logged[start:end]
        arrays = [part.time.astype("<i8"), *(c.astype("<f4") for c in part.columns.values())]
        first, last = (at.replace(tzinfo=UTC) for at in part.time[[0, -1]].tolist())
        packed = zlib.compress(b"".join(array.tobytes() for array in arrays), level=1)
        names = {"names": list(part.columns), "unitless": sorted(part.unitless & {*part.columns})}
        yield Block(first=first, last=last, packed=packed, **names, **fields)


def logged_of(
    station_id: int,
    kind: str,
    mast: MastDescription | None = None,
    start: datetime | None = None,
    end: datetime | None = None,
    only: Collection[str] | None = None,
) -> Logged:
    """Return a mast's or a reference's stored rows.

    They are on the mast's clock, by which the span is given too, and under its sensors' columns.
    """
    mast = mast or MastDescription()
    blocks = Block.objects.filter(station=station_id, kind=kind).order_by("upload", "first")
    if start:
        blocks = blocks.filter(last__gte=start.replace(tzinfo=UTC) - FURTHEST_CLOCK)
    if end:
        blocks = blocks.filter(first__lte=end.replace(tzinfo=UTC) + FURTHEST_CLOCK)

    def wanted(block: Block) -> Logged:
        part = unpacked(block) if block.zone_assumed else mast.on_its_clock(unpacked(block))
        part = aligned(part[within(part.time, start, end)], mast.sensors)
        if only is None:
            return part
        # Copies, so that the rest of the block can be freed.
        return Logged(part.time.copy(), {n: v.copy() for n, v in part.columns.items() if n in only})

    return Logged.merged(map(wanted, blocks.iterator(chunk_size=4)))


def unpacked(block: Block) -> Logged:
    content, names = zlib.decompress(block.packed), block.names
    rows = len(content) // (8 + 4 * len(names))
    time = np.frombuffer(content, "<i8", rows).astype("datetime64[s]")
    columns = np.frombuffer(content, "<f4", offset=8 * rows).reshape(len(names), rows)
    return Logged(time, dict(zip(names, columns, strict=True)), frozenset(block.unitless))


def extent_of(station_id: int, mast: MastDescription) -> tuple[datetime, datetime] | None:
    """The first and the last stamp on the mast's clock, with no block unpacked."""
    blocks = Block.objects.filter(station=station_id, kind="mast").values("zone_assumed")
    ends: list[datetime] = []
    for own in blocks.annotate(since=Min("first"), until=Max("last")):
        stamps = [own["since"].replace(tzinfo=None), own["until"].replace(tzinfo=None)]
        rows = Logged(np.array(stamps, "datetime64[s]"), {})
        ends += (rows if own["zone_assumed"] else mast.on_its_clock(rows)).time.tolist()
    return (min(ends), max(ends)) if ends else None


def columns_of(station_id: int) -> list[str]:
    """Every column that the mast's files have, the newest file's first."""
    blocks = Block.objects.filter(station=station_id, kind="mast").order_by("-last")
    return list(dict.fromkeys(n for names in blocks.values_list("names", flat=True) for n in names))
