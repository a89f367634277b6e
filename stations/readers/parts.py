"""Several sheets or packed files, read as one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import PurePosixPath

from stations.messages import Refusal, message
from stations.readers.formats import read_table
from stations.readers.tables import Table
from stations.readers.text import excerpt
from stations.readers.types import Batch, NoWind, ReadingOptions, WindFile

_FINEST_FIRST = ("readings", "daily_means", "monthly_means", "frequencies")


def read_parts(tables: Sequence[Table], options: ReadingOptions) -> WindFile:
    """Those with the finest kind of wind data. The rest, such as notes, are passed over."""
    parts: dict[Table, WindFile] = {}
    refusals: list[tuple[int, NoWind]] = []
    for table in tables:
        try:
            parts[table] = read_table(table, options)
        except NoWind as refusal:
            refusals.append((len(table.head_lines), refusal))
    if not parts:
        longest = max(refusals, key=lambda refusal: refusal[0], default=None)
        raise longest[1] if longest else NoWind("The file is empty. Export it again with its data.")
    kind = min((part.kind for part in parts.values()), key=_FINEST_FIRST.index)
    parts = {table: part for table, part in parts.items() if part.kind == kind}
    whole = _joined(parts, options) if len(parts) > 1 else next(iter(parts.values()))
    if unused := [table.title for table in tables if table not in parts and table.head_lines]:
        whole.notes.append(
            message("These sheets or files were passed over: %(names)s.", names=_listed(unused))
        )
    return whole


def _joined(parts: dict[Table, WindFile], options: ReadingOptions) -> WindFile:
    first = next(iter(parts.values()))
    titles = _listed([table.title for table in parts])
    if first.frequencies or len({part.height for part in parts.values()}) > 1:
        raise Refusal(
            "These sheets or files cannot be read as one record: %(names)s. Load them one by one.",
            names=titles,
        )
    whole = replace(first, notes=[], names={}, dated=all(part.dated for part in parts.values()))
    whole.unit = ", ".join(dict.fromkeys(part.unit for part in parts.values()))
    whole.timezone = ", ".join(dict.fromkeys(part.timezone for part in parts.values()))
    whole.notes.append(message("These sheets or files were read: %(names)s.", names=titles))
    by_title = _unnamed_rows_overlap(list(parts), options)
    if by_title:
        whole.notes.append(
            message("They cover the same dates, so each was taken for a station of its own.")
        )

    def batches() -> Iterator[Batch]:
        for done, (table, part) in enumerate(parts.items()):
            title = (
                PurePosixPath(table.title).stem if table.title == table.file_name else table.title
            )
            for batch in part.batches:
                whole.names.update(part.names)
                named = relabelled(batch, {"": title}) if by_title else batch
                # A line number alone does not say which sheet or file it is in.
                rejects = [replace(r, text=f"{table.title}: {r.text}") for r in named.rejects]
                yield Batch(named.rows, rejects, (done + batch.progress) / len(parts))
            whole.notes.extend(note for note in part.notes if note not in whole.notes)

    whole.batches = batches()
    return whole


def _unnamed_rows_overlap(tables: list[Table], options: ReadingOptions) -> bool:
    periods = []
    for table in tables:
        ends = []
        for batch in read_table(table, options).batches:
            times = batch.rows.time[batch.rows.station == ""]
            if times.empty:
                break
            ends += [times.min(), times.max()]
        periods += [(min(ends), max(ends))] if ends else []
    return any(later[0] < earlier[1] for earlier, later in pairwise(sorted(periods)))


def relabelled(batch: Batch, labels: dict[str, str]) -> Batch:
    return Batch(
        batch.rows.assign(station=batch.rows.station.replace(labels)),
        [replace(r, station=labels.get(r.station, r.station)) for r in batch.rejects],
        batch.progress,
    )


def _listed(titles: list[str]) -> str:
    return excerpt(", ".join(titles), 300)
