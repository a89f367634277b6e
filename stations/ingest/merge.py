"""Merging a file's readings or means into the stored ones. The caller locks the station."""

import math
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import pairwise
from typing import Any

import numpy as np

from stations.flags import Flag
from stations.ingest import claims
from stations.ingest.claims import ranks, restate
from stations.ingest.rows import (
    CLAIMED,
    FILE_ROW,
    STORED_ROW,
    VALUES,
    WIND,
    Rows,
    alike,
    columns,
    instant,
)
from stations.ingest.staging import Staged
from stations.models import Claim, MeanSpeed, Observation, Upload, UploadPart
from windsite.core import bulk

FILE_COLUMNS = FILE_ROW.names or ()
IN_PERIOD = "station_id = %s AND time BETWEEN %s AND %s"
# The same speed, come through two units, differs in its last digits.
SAME_VALUE = 1e-6
SPANS = {"daily_means": MeanSpeed.Span.DAY, "monthly_means": MeanSpeed.Span.MONTH}
MOST_ROWS = 20_000


@dataclass
class Outcome:
    counts: Counter[str] = field(default_factory=Counter)
    changed: bool = False
    since: date | None = None  # the first day that changed

    def note(self, times: np.ndarray) -> None:
        """The instants, in order, at which the record has changed."""
        if len(times):
            self.changed, self.since = True, min(self.since or date.max, instant(times[0]).date())

    def count(self, **masks: np.ndarray) -> None:
        self.counts.update({name: int(mask.sum()) for name, mask in masks.items()})


def merge_readings(station_id: int, upload_id: int, rows: Rows, outcome: Outcome) -> None:
    """`rows` are in time order, one an instant. Merging them again changes nothing."""
    stored = stored_rows(Observation, station_id, rows)
    known = np.isin(rows["time"], stored["time"])
    fresh = rows[~known] if known.any() else rows
    bulk.insert(
        Observation, columns(fresh, *FILE_COLUMNS), station_id=station_id, upload_id=upload_id
    )
    outcome.count(stored=~np.isnan(fresh["speed"]), missing=np.isnan(rows["speed"]))
    outcome.note(fresh["time"])
    if known.any():
        offered = np.zeros(known.sum(), STORED_ROW)
        offered[list(FILE_COLUMNS)] = rows[known]
        offered["upload_id"] = upload_id
        before = stored[np.isin(stored["time"], offered["time"])]
        after = _overlay(station_id, before, offered)
        _count(before, offered, after, outcome)


def stored_rows(model: type[Observation | Claim], station_id: int, span: Rows) -> Rows:
    """The station's rows from the first to the last instant of `span`."""
    period = instant(span["time"][0]), instant(span["time"][-1])
    return rows_between(model, station_id, *period)


def rows_between(model: type[Observation | Claim], station_id: int, *period: Any) -> Rows:
    rows = bulk.select(model, STORED_ROW, IN_PERIOD, [station_id, *period])
    rows["flags"] &= Flag.IN_ARCHIVE.value
    return rows


def stations_with_rows(station_ids: set[int], first: datetime, last: datetime) -> set[int]:
    rows = Observation.objects.filter(station__in=station_ids, time__range=(first, last))
    return set(rows.order_by().values_list("station", flat=True).distinct())


def _overlay(station_id: int, before: Rows, offered: Rows) -> Rows:
    """Weigh what is offered against what is stored, and give what stands afterwards."""
    earlier = stored_rows(Claim, station_id, offered)
    earlier = earlier[np.isin(earlier["time"], offered["time"])]
    by_hand = before["upload_id"] == 0
    on_record = np.isin(before["time"], earlier["time"])
    disputed = by_hand | on_record | ~alike(before, offered, CLAIMED)

    # A repeat takes the row over: a file received between the two must not outrank it.
    new_rank, old_rank = claims.ranks(np.stack([offered["upload_id"], before["upload_id"]]))
    repeated = ~disputed & (new_rank > old_rank)
    bulk.update(
        Observation, before["id"][repeated], columns(offered[repeated], "upload_id", "line")
    )
    if not disputed.any():
        return before

    first_claims = before[disputed & ~by_hand & ~on_record]
    rivals = claims.tidy(np.concatenate([earlier, first_claims, offered[disputed]]))
    for reviewed in [*_by_upload(earlier[earlier["review"] > 0]), before[~by_hand]]:
        claims.carry_reviews(reviewed, rivals)
    bulk.delete(Claim, earlier["id"])
    bulk.insert(Claim, columns(rivals, *FILE_COLUMNS, "upload_id", "review"), station_id=station_id)

    after = before.copy()
    open_to_files = disputed & ~by_hand
    after[open_to_files] = claims.settle(rivals)[~by_hand[disputed]]
    _rewrite(before[open_to_files], after[open_to_files])
    after[by_hand] = restate(station_id, before[by_hand], rivals)
    return after


def _by_upload(rows: Rows) -> list[Rows]:
    return [rows[rows["upload_id"] == pk] for pk in np.unique(rows["upload_id"])]


def _rewrite(before: Rows, after: Rows) -> None:
    """Flags belong to the wind that they were given for. A review comes with the claim."""
    same_wind = alike(before, after, (*WIND, "flags"))
    written = (*VALUES, "upload_id", "line")
    bulk.update(Observation, before["id"][same_wind], columns(after[same_wind], *written))
    new = columns(after[~same_wind], *written, "review", "flags")
    bulk.update(Observation, before["id"][~same_wind], new)


def _count(before: Rows, offered: Rows, after: Rows, outcome: Outcome) -> None:
    measured = ~np.isnan(offered["speed"])
    own = before["upload_id"] == offered["upload_id"]
    stands = alike(offered, after, ("speed",), SAME_VALUE) & (
        np.isnan(offered["direction"]) | alike(offered, after, ("direction",), SAME_VALUE)
    )
    as_before = alike(before, after, WIND, SAME_VALUE) & ~own
    stored = measured & stands & ~as_before
    outcome.count(
        stored=stored,
        replaced=stored & ~own & ~np.isnan(before["speed"]),
        already_there=measured & stands & as_before,
        outranked=measured & ~stands,
    )
    outcome.note(after["time"][~alike(before, after, CLAIMED)])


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
