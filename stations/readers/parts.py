"""Several sheets or packed files read as one, and one station picked from many."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from pathlib import PurePosixPath

from stations.readers.files.limits import HEAD_LINES
from stations.readers.files.tables import Table
from stations.readers.files.text import excerpt, name_key, wmo_number
from stations.readers.formats import read_table
from stations.readers.masts.matching import unclaimed
from stations.readers.times.dates import ORDERS, parse_date
from stations.readers.times.stamps import split_stamp
from stations.readers.types import Batch, NoWind, ReadingOptions, WindFile
from stations.readers.wind.columns import is_data
from stations.readers.wind.headers import role_of
from stations.readers.wind.heights import at_height
from windsite.core.messages import Refusal, message

_FINEST_FIRST = ("mast", "readings", "daily_means", "monthly_means", "frequencies")


def read_parts(tables: Sequence[Table], options: ReadingOptions) -> WindFile:
    """Read the sheets or files with the finest kind of wind data, and pass over the rest."""
    parts: dict[Table, WindFile] = {}
    refusals: list[tuple[Table, NoWind]] = []
    faults: dict[Table, Refusal] = {}
    for table in tables:
        try:
            parts[table] = _read_part(table, options, named=len(tables) > 1)
        except NoWind as refusal:
            refusals.append((table, refusal))
        except Refusal as refusal:
            faults[table] = refusal
    # A summary or a list of stations beside the readings need not be readable.
    has_readings = any(part.kind in ("mast", "readings") for part in parts.values())
    for table, fault in faults.items():
        if not has_readings or _has_dates(table):
            raise fault
    if not parts:
        if len(refusals) > 1:
            refusals.sort(key=lambda refusal: -len(refusal[0].head_lines))
        raise (
            refusals[0][1]
            if refusals
            else NoWind("The file is empty. Export it again with its data.")
        )
    kind = min((part.kind for part in parts.values()), key=_FINEST_FIRST.index)
    parts = {table: part for table, part in parts.items() if part.kind == kind}
    if len(set((heights := {t: part.height for t, part in parts.items()}).values())) > 1:
        parts = {table: parts[table] for table in at_height(heights, options.anemometer_height)}
    whole = _joined(parts, options) if len(parts) > 1 else next(iter(parts.values()))
    whole.encoding = ", ".join(
        sorted({table.encoding.lower() for table in parts if table.encoding})
    )
    if unused := [table.title for table in tables if table not in parts and table.head_lines]:
        whole.notes.append(
            message("These sheets or files were passed over: %(names)s.", names=_listed(unused))
        )
    return whole


def _read_part(table: Table, options: ReadingOptions, named: bool) -> WindFile:
    """A refusal from one of several sheets or packed files says which."""
    if not named:
        return read_table(table, options)
    with _refusals_within(table.title):
        part = read_table(table, options)

    def batches(unnamed: Iterator[Batch]) -> Iterator[Batch]:
        with _refusals_within(table.title):
            yield from unnamed

    return replace(part, batches=batches(part.batches))


@contextmanager
def _refusals_within(title: str) -> Iterator[None]:
    """Keeps the template, by which the refusal is translated, and names the part before it."""
    try:
        yield
    except Refusal as refusal:
        values = refusal.message.values | {"within": excerpt(title, 100)}
        raise type(refusal)(refusal.message.template, **values) from refusal


def _has_dates(table: Table) -> bool:
    """Whether it may hold readings: most rows have a date, or a header names a day or a time."""
    dated = sum(
        any(parse_date(split_stamp(c)[0], o) for c in row.cells for o in ORDERS)
        for row in table.head
    )
    names = (cell for row in table.head if not is_data(row.cells) for cell in row.cells)
    return (
        len(table.head_lines) >= HEAD_LINES
        or 2 * dated >= len(table.head)
        or any(role_of(name) in ("time", "day", "ordinal") for name in names)
        or not any(map(is_data, (row.cells for row in table.head)))  # a bulletin
    )


def _joined(parts: dict[Table, WindFile], options: ReadingOptions) -> WindFile:
    first = next(iter(parts.values()))
    titles = _listed([table.title for table in parts])
    if first.frequencies or len({part.height for part in parts.values()}) > 1:
        raise Refusal(
            "These sheets or files cannot be read as one record: %(names)s. Load them one by one.",
            names=titles,
        )
    whole = replace(first, notes=[], names={}, positions={})
    whole.dated = all(part.dated for part in parts.values())
    whole.unit = ", ".join(dict.fromkeys(part.unit for part in parts.values()))
    whole.timezone = ", ".join(dict.fromkeys(part.timezone for part in parts.values()))
    whole.notes.append(message("These sheets or files were read: %(names)s.", names=titles))
    if first.mast:
        whole.mast = replace(first.mast, sensors=[])
        for part in parts.values():
            whole.mast.sensors += unclaimed(part.mast.sensors if part.mast else [], whole.mast)
            whole.columns = part.columns | whole.columns
    by_title = not options.holds and _unnamed_rows_overlap(list(parts), options)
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
                whole.positions.update(part.positions)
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
        for batch in _read_part(table, options, named=True).batches:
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


def for_station(wind_file: WindFile, trial: WindFile, station: str) -> WindFile:
    """`trial` is a second reading of the same file, used up to learn which stations it has."""
    labels = {label for batch in trial.batches for label in batch.rows.station.unique()} - {""}
    own = {
        label
        for label in labels
        if name_key(station)
        in map(name_key, (label, trial.names.get(label, ""), wmo_number(label)))
    }
    if len({name_key(label) for label in labels}) <= 1:
        if labels and not own:
            wind_file.notes.append(
                message(
                    "The file names the station %(named)s; its rows were taken as %(station)s.",
                    named=min(labels),
                    station=station,
                )
            )
        return replace(wind_file, batches=_cached(wind_file.batches, None, station))
    if not own:
        raise Refusal(
            "The file holds several stations, and none is “%(station)s”. Leave --station out, "
            "or give one of: %(stations)s.",
            station=station,
            stations=excerpt(", ".join(sorted(labels)), 400),
        )
    wind_file.notes.append(
        message(
            "Of the file's %(count)d stations, only %(station)s was read.",
            count=len(labels),
            station=station,
        )
    )
    return replace(wind_file, batches=_cached(wind_file.batches, own, min(own)))


def _cached(batches: Iterator[Batch], labels: set[str] | None, station: str) -> Iterator[Batch]:
    for batch in batches:
        rows, rejects = batch.rows, batch.rejects
        if labels is not None:
            rows = rows[rows.station.isin(labels)].reset_index(drop=True)
            rejects = [reject for reject in rejects if reject.station in labels]
        present = {*rows.station.unique(), *(reject.station for reject in rejects)}
        yield relabelled(Batch(rows, rejects, batch.progress), dict.fromkeys(present, station))
