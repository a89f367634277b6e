"""Merging daily or monthly means, by the same rules as readings."""

import math

import numpy as np

from stations.ingest.claims import ranks
from stations.ingest.merge import SAME_VALUE, Outcome
from stations.ingest.rows import Rows
from stations.models import MeanSpeed

SPANS = {"daily_means": MeanSpeed.Span.DAY, "monthly_means": MeanSpeed.Span.MONTH}


def merge_means(span: str, station_id: int, upload_id: int, rows: Rows, outcome: Outcome) -> None:
    """A replaced mean stays in its upload's file, from which an undo brings it back."""
    missing = np.isnan(rows["speed"])
    outcome.count(missing=missing)
    starts = rows["time"].astype("datetime64[D]").tolist()
    means = MeanSpeed.objects.filter(station_id=station_id, span=span)
    stored = {mean.start: mean for mean in means.filter(start__range=(starts[0], starts[-1]))}
    others = {mean.upload_id or 0 for mean in stored.values()}
    ids = np.array(sorted(others | {upload_id}))
    rank = dict(zip(ids.tolist(), ranks(ids).tolist(), strict=True))
    written = []
    for start, speed in zip(starts, rows["speed"].tolist(), strict=True):
        if math.isnan(speed):
            continue
        old = stored.get(start)
        stands = old is None or rank[old.upload_id or 0] <= rank[upload_id]
        if old is None or old.upload_id == upload_id:
            outcome.counts["stored"] += 1
        elif abs(old.speed - speed) <= SAME_VALUE:
            outcome.counts["already_there"] += 1
        else:
            outcome.counts.update(["stored", "replaced"] if stands else ["outranked"])
        if stands:
            if old is None or old.speed != speed:
                outcome.note(np.array([start], "datetime64[s]"))
            written.append(
                MeanSpeed(
                    station_id=station_id, span=span, start=start, speed=speed, upload_id=upload_id
                )
            )
    MeanSpeed.objects.bulk_create(
        written,
        update_conflicts=True,
        unique_fields=["station", "span", "start"],
        update_fields=["speed", "upload"],
    )
