"""Merging a piece of a file into a station's observations. The caller holds the station."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

import numpy as np

from stations.flags import Flag
from stations.ingest import claims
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
from stations.ingest.typed_over import restate
from stations.models import Claim, Observation
from windsite.core import bulk

FILE_COLUMNS = FILE_ROW.names or ()
IN_PERIOD = "station_id = %s AND time BETWEEN %s AND %s"
# The same speed, come through two units, differs in its last digits.
SAME_VALUE = 1e-6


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
