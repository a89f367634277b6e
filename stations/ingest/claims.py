"""What stands when files disagree. It depends on their claims alone, never on the order of loading.

The wind comes from the upload of highest rank that measured a speed. A value which that upload
lacks comes from the highest that has it, so a missing value never replaces a measured one.
"""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from stations.ingest.rows import CLAIMED, EXTRAS, STORED_ROW, VALUES, Rows, alike, columns, instant
from stations.models import Change, Observation, Upload
from stations.records import Mask
from windsite.core import bulk

FEED_HANDICAP = 2**62
Action = Change.Action


def ranks(upload_ids: NDArray[np.int64]) -> NDArray[np.int64]:
    """A file outranks those received before it, and any of the office's own outranks a feed's."""
    if not len(upload_ids):
        return upload_ids
    feeds = Upload.objects.filter(pk__in=np.unique(upload_ids).tolist(), origin=Upload.Origin.FEED)
    from_feed = np.isin(upload_ids, list(feeds.values_list("pk", flat=True)))
    return np.where(from_feed, upload_ids - FEED_HANDICAP, upload_ids)


def tidy(claims: Rows) -> Rows:
    """Sort claims by time and rank, and drop those that a later one repeats or revises."""
    claims = claims[np.lexsort((ranks(claims["upload_id"]), claims["time"]))]
    for same in (("upload_id",), CLAIMED):
        repeated = pd.DataFrame(columns(claims, "time", *same)).duplicated(keep="last")
        claims = claims[~repeated.to_numpy()]
    return claims


def settle(claims: Rows) -> Rows:
    """One reading for each instant of these tidy claims."""
    _, starts = np.unique(claims["time"], return_index=True)

    def latest(wanted: Mask, otherwise: NDArray[np.intp]) -> NDArray[np.intp]:
        places = np.maximum.reduceat(np.where(wanted, np.arange(len(claims)), -1), starts)
        return np.where(places < 0, otherwise, places)

    last = np.append(starts[1:], len(claims)) - 1
    wind = latest(~np.isnan(claims["speed"]), last)
    readings = claims[wind]
    for name in EXTRAS:
        readings[name] = claims[name][latest(~np.isnan(claims[name]), wind)]
    has_direction = ~np.isnan(claims["direction"]) | claims["variable"]
    pointing = np.where(
        has_direction[wind] | (readings["speed"] == 0), wind, latest(has_direction, wind)
    )
    for name in ("direction", "variable"):
        readings[name] = claims[name][pointing]
    return readings


def carry_reviews(reviewed: Rows, rows: Rows) -> None:
    """Give `rows` the decisions made on the same speed. `reviewed` has one row an instant."""
    if len(reviewed):
        match = reviewed[np.searchsorted(reviewed["time"], rows["time"]).clip(0, len(reviewed) - 1)]
        same = (match["time"] == rows["time"]) & alike(match, rows, ("speed",))
        rows["review"][same] = match["review"][same]


def restate(station_id: int, by_hand: Rows, rivals: Rows) -> Rows:
    """Bring these stored rows into line with the files' tidy claims, and give the result."""
    if not len(by_hand):
        return by_hand
    settled = {row["time"]: row for row in settle(rivals)} if len(rivals) else {}
    typed, after = _typed_values(station_id, by_hand), by_hand.copy()
    blank = np.zeros(1, STORED_ROW)[0]
    for name in VALUES:
        blank[name] = False if name == "variable" else np.nan
    for row in after:
        # With no history, as when a program stored it, all of it is somebody's word.
        if (own := typed.get(instant(row["time"]))) is None:
            continue
        from_files = settled.get(row["time"], blank)
        for name in VALUES:
            value = own.get(name, from_files[name])
            row[name] = np.nan if value is None else value
        if row["speed"] == 0:
            row["direction"], row["variable"] = np.nan, False
        row["flags"] = 0 if "speed" in own else from_files["flags"]
    new_speed = ~alike(by_hand, after, ("speed",))
    after["review"][new_speed] = Observation.Review.NONE
    changed = ~alike(by_hand, after, (*VALUES, "flags"))
    written = columns(after[changed], *VALUES, "flags", "review")
    bulk.update(Observation, after["id"][changed], written)
    return after


def _typed_values(station_id: int, rows: Rows) -> dict[Any, dict[str, Any]]:
    """For each instant, the values that people have changed since it was last taken back."""
    changes = Change.objects.filter(
        station_id=station_id,
        time__range=(instant(rows["time"][0]), instant(rows["time"][-1])),
        action__in=[Action.ENTERED, Action.CORRECTED, Action.REVERTED],
    )
    typed: dict[Any, dict[str, Any]] = defaultdict(dict)
    for change in changes.order_by("pk"):
        if change.action == Action.REVERTED:
            typed.pop(change.time, None)
            continue
        before, after = change.before or {"variable": False}, change.after or {}
        names = {name for name in after if after[name] != before.get(name)}
        if names & {"direction", "variable"}:
            names |= {"direction", "variable"}
        typed[change.time] |= {name: after[name] for name in names}
    return typed
