"""What --station does: it names a file's only station, or picks one of several."""

from collections.abc import Iterator
from dataclasses import replace

from stations.readers.files.text import excerpt, name_key, wmo_number
from stations.readers.parts import relabelled
from stations.readers.types import Batch, WindFile
from windsite.core.messages import Refusal, message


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
