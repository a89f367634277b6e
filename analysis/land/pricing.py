"""A screening at an office's prices: its MW and GWh, its zones by cost, and where to put masts.

This is worked out when it is shown, so a new price makes no raster again.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np

from analysis.economics.appraisal import LEAST_ENERGY, Project, cash_flow, levelised_cost
from analysis.economics.assumptions import FARM_POWER, MARGINAL, Assumptions, combined_loss
from analysis.fitting.weibull import HOURS_A_YEAR
from analysis.land.results import Land, Zone
from stations.quality.neighbours import distances_km

FARM_WAKES = 0.06  # of rows 3 diameters apart and 8 deep, where the cost set has no wake loss
MAP_ERROR = 1.2  # a mast may well find this many times a wind map's energy
MAST_SITES = 5
REPRESENTED_KM = 20  # within which a station or a mast speaks for the ground
LEAST_APART_KM = 5
# How much dearer a zone may be and still be measured first: than one that a station represents,
# and than one that has a mast. They are judgements.
STATION_HANDICAP, MAST_HANDICAP = 0.1, 0.3


@dataclass(frozen=True)
class Instrument:
    """A station or a mast."""

    name: str
    latitude: float
    longitude: float
    is_mast: bool = False


@dataclass(frozen=True)
class RankedZone:
    rank: int  # from 1, the cheapest first
    zone: Zone
    mw: float
    capacity_factor: float  # net
    net_gwh: float  # a year
    cost: float  # of a MWh, with the connection
    cumulative_mw: float


@dataclass(frozen=True)
class MastSite:
    zone: RankedZone
    nearest: Instrument | None
    km_to_nearest: float | None

    @property
    def is_represented(self) -> bool:
        return self.km_to_nearest is not None and self.km_to_nearest <= REPRESENTED_KM


@dataclass(frozen=True)
class PricedLand:
    land: Land
    assumptions: Assumptions
    given_loss: float | None = None  # in place of the cost set's and the wakes
    instruments: Sequence[Instrument] = ()

    @cached_property
    def loss(self) -> float:
        """Return a farm's whole loss, wakes included."""
        if self.given_loss is not None:
            return self.given_loss
        wakes = 0 if self.assumptions.wake_loss else FARM_WAKES
        return round(combined_loss([self.assumptions.loss, wakes]), 4)

    @property
    def mw(self) -> float:
        return self.land.eligible_km2 * self.land.rules.density

    @cached_property
    def net_gwh(self) -> float:
        parts = filter(None, [*self.land.zones, self.land.scattered])
        return sum(self._mw(zone) * self._energy(zone) for zone in parts) / 1000

    @cached_property
    def zones(self) -> list[RankedZone]:
        """Return the zones by the cost of a MWh: `levelised_cost` of a MW and its connection."""
        terms = self.assumptions.terms
        costs = {
            zone: levelised_cost(self._project(zone), terms)
            for zone in self.land.zones
            if self._energy(zone) > LEAST_ENERGY
        }
        ranked = sorted(costs, key=lambda zone: (costs[zone], -zone.km2, zone.number))
        totals = accumulate(map(self._mw, ranked))
        return [
            RankedZone(
                rank,
                zone,
                self._mw(zone),
                self._energy(zone) / HOURS_A_YEAR,
                self._mw(zone) * self._energy(zone) / 1000,
                costs[zone],
                total,
            )
            for rank, (zone, total) in enumerate(zip(ranked, totals, strict=True), 1)
        ]

    @cached_property
    def paying_mw(self) -> float | None:
        """Return the MW of the zones with a net present value above 0. None with no tariff."""
        terms = self.assumptions.terms
        if terms.price is None:
            return None
        years = (cash_flow(self._project(one.zone), terms, terms.price) for one in self.zones)
        values = (each[-1].discounted_total for each in years)
        return sum(one.mw for one, value in zip(self.zones, values, strict=True) if value >= 0)

    @cached_property
    def mast_sites(self) -> list[MastSite]:
        """Return where to measure next: cheap zones, far from each other and from instruments.

        Each in turn is the zone of least cost·(1 + 0.1·s + 0.3·m). s and m fall from 1 to 0 over
        20 km from the nearest station, and from the nearest mast or earlier site. [Windsite]
        """
        places = np.array([(one.zone.latitude, one.zone.longitude) for one in self.zones])
        if not len(places):
            return []

        def km_from(latitude: float, longitude: float) -> np.ndarray:
            return distances_km(0, *np.vstack([(latitude, longitude), places]).T)[1:]

        def nearness(km: np.ndarray) -> np.ndarray:
            return (1 - km / REPRESENTED_KM).clip(min=0)

        away = [km_from(one.latitude, one.longitude) for one in self.instruments]
        to_station, to_mast = np.full((2, len(places)), np.inf)
        for instrument, km in zip(self.instruments, away, strict=True):
            nearest = to_mast if instrument.is_mast else to_station
            np.minimum(nearest, km, out=nearest)
        costs = np.array([one.cost for one in self.zones])
        sites: list[MastSite] = []
        while len(sites) < MAST_SITES and (to_mast >= LEAST_APART_KM).any():
            handicap = STATION_HANDICAP * nearness(to_station) + MAST_HANDICAP * nearness(to_mast)
            best = int(np.where(to_mast < LEAST_APART_KM, np.inf, costs * (1 + handicap)).argmin())
            known = zip(self.instruments, (float(km[best]) for km in away), strict=True)
            closest = min(known, key=lambda pair: pair[1], default=(None, None))
            sites.append(MastSite(self.zones[best], *closest))
            to_mast = np.minimum(to_mast, km_from(*places[best]))
        return sites

    def is_worth_measuring(self, site: MastSite) -> bool:
        """Return whether its zone would be at least marginal, at the tariff or with none."""
        project, terms = self._project(site.zone.zone), self.assumptions.terms
        if terms.price is None:
            return site.zone.capacity_factor >= MARGINAL
        return cash_flow(project, terms, terms.price * MAP_ERROR)[-1].discounted_total >= 0

    def _mw(self, zone: Zone) -> float:
        return zone.km2 * self.land.rules.density

    def _energy(self, zone: Zone) -> float:
        """Return the net MWh that a MW makes in a year."""
        return HOURS_A_YEAR * zone.gross_factor * (1 - self.loss)

    def _project(self, zone: Zone) -> Project:
        size = self.assumptions.size_of(FARM_POWER)
        connection = self.assumptions.connecting(1, zone.km_to_grid, zone.km_to_road)
        return Project(
            1000 * size.capital + connection, self._energy(zone), 1000 * size.running_cost
        )
