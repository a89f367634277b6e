"""The wind that a farm stands in: shares of the year by direction and speed, at hub height."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from analysis.atlas.climate import Climate, centres
from analysis.farms.layout import Position
from analysis.farms.readings import WindReadings
from analysis.farms.wakes import DIRECTIONS
from analysis.fitting import weibull
from analysis.fitting.counts import Counts
from analysis.wind import heights
from analysis.wind.results import Uncertainty
from stations.records import Floats
from windsite.core.messages import Message, Refusal, message

WEIBULL_STEP = 0.05  # m/s
WEIBULL_EDGES = np.arange(0, 80 + WEIBULL_STEP / 2, WEIBULL_STEP)
PREVAILING_WITHIN = 15  # degrees on either side, over which a direction's energy is summed


@dataclass(frozen=True)
class FarmWind:
    source: Message  # where it comes from, to be named beside every P50
    height: float  # m
    # [sector, column] as shares of all hours. What they lack of 1 is calm.
    counts: Counts
    air_density: float  # kg/m³
    uncertainty: Uncertainty  # of the mean speed at `height`
    first_sector: float = 0  # the direction of its centre
    # For hubs at other heights: the logarithmic law if there is a roughness, else the power law.
    shear: float = heights.DEFAULT_SHEAR
    roughness: float | None = None
    position: Position | None = None  # where it was measured
    fifty_year_speed: float | None = None
    sheltered: bool = False  # it was measured at a sheltered anemometer below the hub
    readings: WindReadings | None = None
    heat_loss: float | None = None  # the share of energy that heat takes, with no `readings`
    caveats: tuple[Message, ...] = ()
    notes: tuple[Message, ...] = ()

    @property
    def sectors(self) -> int:
        return len(self.counts.weights)

    @property
    def is_heat_known(self) -> bool:
        return bool(self.readings.cells.hot) if self.readings else self.heat_loss is not None

    @property
    def directions(self) -> Floats:
        """The centres of the sectors."""
        return (centres(self.sectors) + self.first_sector) % 360

    @property
    def in_sector(self) -> Floats:
        return sector_parts(self.sectors, self.first_sector)

    def speed_up(self, height: float) -> float:
        """Return the speed at another height, in m, over the speed at its own."""
        one = np.ones(())
        if self.roughness:
            return float(heights.logarithmic_law(one, one, self.height, height, self.roughness)[1])
        return float(heights.power_law(one, one, self.height, height, self.shear)[1])

    def stretched(self, factor: float, exponent: float) -> Self:
        """Return the wind with each speed v turned into factor·v^exponent, in its readings too.

        That turns a Weibull distribution's k into k/exponent, and its A into factor·A^exponent.
        """

        def of(columns: Any) -> Any:
            speeds = columns.speeds
            ratios = factor * np.where(speeds > 0, speeds, 1) ** (exponent - 1)
            widths = exponent * ratios * columns.widths
            return replace(columns, speeds=ratios * speeds, widths=widths)

        if readings := self.readings:
            climate, measured = (
                replace(one, columns=of(one.columns))
                for one in (readings.climate, readings.measured)
            )
            readings = replace(readings, climate=climate, measured=measured)
        return replace(self, counts=of(self.counts), readings=readings)

    def shares_between(self, edges: Floats) -> Floats:
        """Return the share of all hours as [sector, class], for classes of speed in m/s."""
        return self.counts.weights @ np.diff(self.counts.part_below(edges), axis=0).T

    @property
    def prevailing(self) -> float:
        """Return the direction that brings the most energy, Σ share·v³. [Windsite]

        It is the energy-weighted mean of the 30° that hold the most, so two opposite winds do
        not cancel.
        """
        energy = self.counts.weights @ self.counts.speeds**3 @ self.in_sector
        turn = (DIRECTIONS - DIRECTIONS[:, None] + 180) % 360 - 180
        near = (np.abs(turn) <= PREVAILING_WITHIN) * energy
        best = near.sum(axis=1).argmax()
        return float((DIRECTIONS[best] + np.average(turn[best], weights=near[best])) % 360)


def sector_parts(sectors: int, first: float = 0) -> Floats:
    """Return [sector, direction]: the part of each sector that lies in each of the DIRECTIONS."""
    width = 360 / sectors
    off_centre = np.abs((DIRECTIONS - first - centres(sectors)[:, None] + 180) % 360 - 180)
    parts = np.clip(width / 2 + 0.5 - off_centre, 0, 1)
    return parts / parts.sum(axis=1, keepdims=True)


def climate_wind(
    source: Message, height: float, climate: Climate, air_density: float, uncertainty: Uncertainty
) -> FarmWind:
    """Make a wind from a Weibull distribution in each sector, as the wind atlas gives them."""
    if climate.sectors < 4 or not climate.occupied.any():
        raise no_directions(source)
    scale, shape = (np.where(climate.occupied, one, 1) for one in (climate.scale, climate.shape))
    above = weibull.share_above(shape[:, None], scale[:, None], WEIBULL_EDGES)
    shares = -np.diff(above) * np.where(climate.occupied, climate.frequency, 0)[:, None]
    return FarmWind(source, height, _weibull_counts(shares), air_density, uncertainty)


def weibull_wind(
    source: Message,
    height: float,
    scale: float,
    shape: float,
    rose: FarmWind,
    air_density: float,
    uncertainty: Uncertainty,
) -> FarmWind:
    """Make a wind from one Weibull A (m/s) and k, with the directions of another. [Windsite]

    Speeds of equal rank have the same directions. So the strongest tenth of the hours come from
    where the other wind's strongest tenth do, which a rose of frequencies alone would not give.
    """
    known = rose.counts.windy
    by_speed = known.weights[:, np.argsort(known.speeds)] / known.weights.sum()
    their_below = np.pad(by_speed.cumsum(axis=1), ((0, 0), (1, 0)))
    below = 1 - weibull.share_above(shape, scale, WEIBULL_EDGES)
    shares = np.diff([np.interp(below, their_below.sum(axis=0), row) for row in their_below])
    note = message("The directions are borrowed from: %(source)s", source=rose.source)
    wind = FarmWind(source, height, _weibull_counts(shares), air_density, uncertainty)
    return replace(wind, first_sector=rose.first_sector, notes=(note,))


def no_directions(source: Message | str) -> Refusal:
    """Return the refusal of a wind whose directions are mostly unknown."""
    return Refusal(
        "%(source)s: the wind has no directions, or too few, and wakes depend on them. Give "
        "readings of which most have a direction, or a .tab file.",
        source=source,
    )


def _weibull_counts(shares: Floats) -> Counts:
    speeds = WEIBULL_EDGES[1:] - WEIBULL_STEP / 2
    used = shares.sum(axis=0) > 1e-12
    return Counts(speeds[used], np.full(used.sum(), WEIBULL_STEP), shares[:, used])
