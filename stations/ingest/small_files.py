"""A day's file has a few rows for each of many stations, and most have nothing to merge with."""

from itertools import pairwise

import numpy as np

from stations.ingest.merge import FILE_COLUMNS, stations_with_rows
from stations.ingest.rows import columns, instant
from stations.ingest.staging import Staged
from stations.models import Observation, Upload, UploadPart
from windsite.core import bulk

MOST_ROWS = 20_000


def store_at_once(upload: Upload, stage: Staged, station_ids: set[int]) -> list[UploadPart]:
    """Store those of the stations that repeat no instant and have no readings in the file's span.

    The result is that of `merge_readings`, at the cost of one station's queries.
    """
    if stage.file.kind != "readings" or not 0 < stage.spool.size <= MOST_ROWS:
        return []
    ids, rows = stage.spool.whole()
    order = np.lexsort((rows["time"], ids))
    ids, rows = ids[order], rows[order]
    repeating = ids[1:][(ids[1:] == ids[:-1]) & (rows["time"][1:] == rows["time"][:-1])]
    span = instant(rows["time"].min()), instant(rows["time"].max())
    plain = station_ids - set(repeating.tolist()) - stations_with_rows(station_ids, *span)
    is_plain = np.isin(ids, list(plain))
    ids, rows = ids[is_plain], rows[is_plain]
    bulk.insert(
        Observation, columns(rows, *FILE_COLUMNS) | {"station_id": ids}, upload_id=upload.pk
    )

    parts, times, is_missing = [], rows["time"], np.isnan(rows["speed"]).tolist()
    stations, starts = np.unique(ids, return_index=True)
    for pk, (start, stop) in zip(stations.tolist(), pairwise([*starts, len(ids)]), strict=True):
        missing = sum(is_missing[start:stop])
        parts.append(
            UploadPart(
                upload_id=upload.pk,
                station_id=pk,
                labels=sorted(stage.labels[pk]),
                first=instant(times[start]),
                last=instant(times[stop - 1]),
                counts={"stored": int(stop - start) - missing, "missing": missing},
            )
        )
    bulk.insert_objects(parts)
    return parts
