"""What stands when files disagree. It depends on their claims alone, never on the order of loading.

The wind comes from the upload of highest rank that measured a speed. A value which that upload
lacks comes from the highest that has it, so a missing value never replaces a measured one.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from stations.ingest.rows import CLAIMED, EXTRAS, Rows, alike, columns
from stations.models import Upload
from stations.records import Mask

FEED_HANDICAP = 2**62


def ranks(upload_ids: NDArray[np.int64]) -> NDArray[np.int64]:
    """A file outranks those received before it, and any of the office's own outranks a feed's."""
    if not len(upload_ids):
        return upload_ids
    feeds = Upload.objects.filter(pk__in=np.unique(upload_ids).tolist(), origin=Upload.Origin.FEED)
    from_feed = np.isin(upload_ids, list(feeds.values_list("pk", flat=True)))
    return np.where(from_feed, upload_ids - FEED_HANDICAP, upload_ids)


def tidy(claims: Rows) -> Rows:
    """Return the claims in order of time and rank, without those that a later claim repeats or
    revises.
    """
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
