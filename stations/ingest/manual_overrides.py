"""Readings that a person has typed over: what was typed stands, and the files give the rest."""

from collections import defaultdict
from typing import Any

import numpy as np

from stations.ingest import claims
from stations.ingest.rows import STORED_ROW, VALUES, Rows, alike, columns, instant
from stations.models import Change, Observation
from windsite.core import bulk

Action = Change.Action


def restate(station_id: int, by_hand: Rows, rivals: Rows) -> Rows:
    """Bring these stored rows into line with the files' tidy claims, and give the result."""
    if not len(by_hand):
        return by_hand
    settled = {row["time"]: row for row in claims.settle(rivals)} if len(rivals) else {}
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
