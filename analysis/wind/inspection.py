"""Stations whose readings have left their neighbours', which points to a faulty instrument."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import islice
from math import exp
from statistics import fmean, median

import numpy as np

from analysis import months
from stations.quality.neighbours import distances_km

NEIGHBOURS, FEWEST_NEIGHBOURS = 5, 2
AVERAGED_MONTHS, SHOWN_MONTHS = 3, 24
LIMIT = 0.3  # in ln of the speed: 26% less, or 35% more


@dataclass(frozen=True)
class Member:
    """A station of the network, with its ln(mean speed / normal) by month."""

    key: int
    latitude: float
    longitude: float
    departures: Mapping[date, float]


@dataclass(frozen=True)
class Divergence:
    """A station's speeds relative to its neighbours', as shares: −0.4 is 40% less."""

    share: float  # over the last three months
    by_month: tuple[float | None, ...]  # the last 24, oldest first


def diverging(
    network: Sequence[Member], month: date, wanted: Collection[int]
) -> dict[int, Divergence]:
    """Return those of the `wanted` stations that are beyond the limit at a month. [Windsite]

    A station's departure is taken less the median of the five nearest stations that have one, and
    averaged over the last three months.
    """
    latitudes, longitudes = (
        np.array([(one.latitude, one.longitude) for one in network]).reshape(-1, 2).T
    )
    shown = [months.shifted(month, back) for back in range(1 - SHOWN_MONTHS, 1)]
    listed = {}
    for index, own in enumerate(network):
        if own.key not in wanted or month not in own.departures:
            continue
        order = np.argsort(distances_km(index, latitudes, longitudes), kind="stable")
        others = [network[other] for other in order.tolist() if other != index]
        latest = [_relative(own, others, each) for each in shown[-AVERAGED_MONTHS:]]
        known = [value for value in latest if value is not None]
        if len(known) == AVERAGED_MONTHS and abs(fmean(known)) > LIMIT:
            history = (_relative(own, others, each) for each in shown)
            shares = tuple(None if value is None else exp(value) - 1 for value in history)
            listed[own.key] = Divergence(exp(fmean(known)) - 1, shares)
    return listed


def _relative(own: Member, nearest_first: Sequence[Member], month: date) -> float | None:
    if month not in own.departures:
        return None
    known = (one.departures[month] for one in nearest_first if month in one.departures)
    around = list(islice(known, NEIGHBOURS))
    return own.departures[month] - median(around) if len(around) >= FEWEST_NEIGHBOURS else None
