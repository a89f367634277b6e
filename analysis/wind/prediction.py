"""A station's assessed wind, and what it means for a site: class, hours and turbine yields."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import hypot
from typing import Self

import numpy as np

from analysis.atlas.climate import SECTORS, Climate
from analysis.atlas.exposure import Exposure
from analysis.atlas.transform import RegionalWind, regional_wind
from analysis.economics.assumptions import INDICATIVE, Assumptions
from analysis.fitting import weibull
from analysis.wind import density, verdicts
from analysis.wind.costs import priced
from analysis.wind.energy_yield import turbine_yield
from analysis.wind.power_curves import PowerCurve
from analysis.wind.profiles import RECOMMENDED
from analysis.wind.results import (
    NET_FIGURES,
    Assessment,
    BasePeriod,
    Sectors,
    TurbineYield,
    Uncertainty,
)
from analysis.wind.suitability import with_heat_loss, with_suitability
from analysis.wind.uncertainty import SHEAR_EXPONENT
from stations.records import Floats
from windsite.core.messages import Message, message

# The relative σ that carrying the wind to another place adds. These are judgements, not fits.
TRANSFER = 0.05
TRANSFER_A_KILOMETRE = 0.0025
TRANSFER_BY_CORRECTION = 0.25  # of the change in speed that the surroundings make


@dataclass(frozen=True)
class Measured:
    """The parts of an assessment that the wind-atlas method needs."""

    height: float
    sectors: Sectors
    has_directions: bool
    air_density: float | None  # where the station measures it
    uncertainty: Uncertainty
    provisional: bool
    last: str | None  # the day of the last reading, YYYY-MM-DD
    fifty_year_speed: float | None = None
    hours_hotter: dict[int, float] = field(default_factory=dict)
    heat_losses: dict[str, float] = field(default_factory=dict)  # by turbine
    sheltered: bool = False
    base_period: BasePeriod | None = None

    @classmethod
    def of(cls, assessment: Assessment) -> Self | None:
        """Take the figures from an assessment, or return None if it has no verdict."""
        whole, verdict, spread = assessment.whole, assessment.verdict, assessment.uncertainty
        if not (whole and verdict and spread and whole.k and whole.c):
            return None
        sectors = assessment.sectors
        if sectors is None:
            fitted = assessment.profile.calms == "fitted"
            windy = 1 if fitted else 1 - (whole.calm_share or 0)
            sectors = Sectors([windy / SECTORS] * SECTORS, [whole.c] * SECTORS, [whole.k] * SECTORS)
        return cls(
            assessment.anemometer_height,
            sectors,
            assessment.sectors is not None,
            whole.air_density if assessment.density_source in density.SOURCES.values() else None,
            spread,
            verdict.provisional,
            assessment.last.date().isoformat() if assessment.last else None,
            assessment.extremes.fifty_year_speed,
            assessment.extremes.hours_hotter,
            {one.turbine: one.heat_loss for one in assessment.yields},
            verdict.sheltered,
            verdict.base_period,
        )

    @property
    def climate(self) -> Climate:
        arrays = np.array([self.sectors.frequency, self.sectors.c, self.sectors.k], float)
        return Climate(*arrays).regrouped(0, SECTORS)

    @property
    def warnings(self) -> list[Message]:
        messages = []
        if not self.has_directions:
            messages.append(
                message("The record has no directions, so every sector is given the same wind.")
            )
        if self.provisional:
            messages.append(message("The station's own figures are provisional, and so are these."))
        if self.sheltered:
            messages.append(
                message("The station's anemometer seems sheltered, so these may be too low.")
            )
        return messages

    def regional(self, exposure: Exposure, latitude: float) -> RegionalWind:
        return regional_wind(self.climate, exposure.at(self.height), latitude, exposure.fluxes)

    def density_at(self, elevation: Floats, station_elevation: float | None) -> Floats:
        """The standard atmosphere, scaled to the station's air. NaN stands for its elevation."""
        own, unknown = station_elevation or 0, np.isnan(elevation)
        standard = np.vectorize(density.standard_atmosphere)(np.where(unknown, own, elevation))
        if self.air_density is None:
            return standard
        if station_elevation is None:
            return np.where(unknown, self.air_density, standard)
        return standard * self.air_density / density.standard_atmosphere(own)


@dataclass(frozen=True)
class Figures:
    """One place at one height. k and c describe the windy hours, and the rest all hours."""

    height: float
    k: float
    c: float
    mean_speed: float
    power_density: float
    operating_hours: float
    resource_class: str

    @classmethod
    def of(cls, climate: Climate, height: float, air: float = weibull.STANDARD_DENSITY) -> Self:
        k, c = climate.combined()
        power = float(climate.power_density(air))
        running = float(climate.share_between(RECOMMENDED.cut_in, RECOMMENDED.cut_out))
        return cls(
            height,
            float(k),
            float(c),
            float(climate.mean_speed),
            power,
            weibull.HOURS_A_YEAR * running,
            verdicts.resource_class(power, RECOMMENDED),
        )

    @property
    def feasible(self) -> bool:
        return self.operating_hours >= RECOMMENDED.feasible_hours

    @property
    def recommendation(self) -> str:
        return verdicts.recommendation(self.resource_class, self.feasible)


def transfer_uncertainty(climate: Climate, station: Exposure, site: Exposure, km: float) -> float:
    """The relative σ that carrying the wind to a site adds. [Windsite]

    In quadrature: 5%, 0.25% a km, a quarter of the change in speed that the surroundings make, and
    the difference in ruggedness. `climate` is the station's, and weights the sectors.
    """
    change = np.abs(np.log(site.speed_factor / station.speed_factor))
    ruggedness = abs((site.mean_ruggedness or 0) - (station.mean_ruggedness or 0))
    typical = float(climate.total(change) / climate.total(1))
    return hypot(TRANSFER, TRANSFER_A_KILOMETRE * km, TRANSFER_BY_CORRECTION * typical, ruggedness)


def yields(
    measured: Measured,
    climates: Mapping[float, Climate],
    curves: Sequence[PowerCurve],
    air: float,
    transfer: float,
    assumptions: Assumptions = INDICATIVE,
) -> list[TurbineYield]:
    """Return the yield of each turbine whose hub height has a climate.

    `transfer` counts as measurement error.

    The 50-year speed keeps its ratio to the mean, and the heat is the station's.
    """
    results, fifty = [], measured.fifty_year_speed
    ratio = fifty and fifty / float(measured.climate.mean_speed)
    for curve in curves:
        if (climate := climates.get(curve.hub_height)) is not None:
            own = measured.uncertainty
            parts = (
                own.year_to_year,
                own.record_length,
                hypot(own.measurement, transfer),
                SHEAR_EXPONENT * abs(float(np.log(curve.hub_height / measured.height))),
            )
            one = _sector_yield(curve, climate, air, Uncertainty(*parts, hypot(*parts)))
            mean = float(climate.mean_speed)
            speeds = mean, ratio and ratio * mean
            one = with_suitability(one, curve, *speeds, measured.hours_hotter)
            one = with_heat_loss(one, measured.heat_losses.get(curve.name, 0))
            results.append(replace(one, sheltered=measured.sheltered))
    return priced(results, assumptions)


def _sector_yield(
    curve: PowerCurve, climate: Climate, air: float, spread: Uncertainty
) -> TurbineYield:
    """Sector by sector: one fit for a wind of two kinds would misplace its energy on the curve."""
    windy = climate[climate.occupied]
    parts = [
        turbine_yield(curve, k, c, share, air, spread)
        for k, c, share in zip(windy.shape, windy.scale, windy.frequency, strict=True)
    ]
    totals = {
        name: float(sum(getattr(part, name) for part in parts))
        for name in ("operating_hours", "gross_energy", *NET_FIGURES)
    }
    return replace(parts[0], **totals)  # type: ignore[arg-type]
