"""What is stored of a farm's yield. It is before the office's other losses and prices.

Energies are MWh a year unless said, lengths m, speeds m/s and shares 0 to 1. Results are stored in
this shape: add fields with defaults, and never rename one.
"""

from dataclasses import dataclass
from datetime import date

from analysis.wind.results import EnergyCalendar, Uncertainty
from windsite.core.messages import Message


@dataclass(frozen=True)
class TurbineEnergy:
    name: str
    model: str
    rated_power: float  # kW, and no less than the curve's peak
    hub_height: float
    rotor_diameter: float
    east: float
    north: float
    latitude: float | None
    longitude: float | None
    mean_speed: float  # at the hub, with no wakes
    gross: float
    after_wakes: float
    after_heat: float

    @property
    def wake_loss(self) -> float:
        return share_lost(self.gross, self.after_wakes)


@dataclass(frozen=True)
class SectorEnergy:
    direction: float  # of its centre
    share: float  # of all hours
    gross: float
    after_wakes: float

    @property
    def wake_loss(self) -> float:
        return share_lost(self.gross, self.after_wakes)


@dataclass(frozen=True)
class MonthEnergy:
    """What the farm would have made in one past month, in MWh after wakes and heat."""

    month: date  # its first day, which tells a Jalali month from a Gregorian one
    energy: float | None  # for the whole month; None with under half its readings, or no nights
    coverage: float


@dataclass(frozen=True)
class Budget:
    """The uncertainty of a farm's energy. All but `sensitivity` are relative σ."""

    speed: Uncertainty  # of the mean speed, which is common to all the turbines
    sensitivity: float  # per cent of energy for 1% of speed, at P50 and with wakes
    wind: float  # of the energy, as the fall from P50 to P90 shows it
    wakes: float
    total: float

    @property
    def parts(self) -> dict[str, float]:
        """The σ of the energy from each field of `Uncertainty`, and from the wakes."""
        per_speed = self.wind / self.speed.total if self.speed.total else 0
        of_wind = {name: part * per_speed for name, part in vars(self.speed).items()}
        del of_wind["total"]
        return of_wind | {"wakes": self.wakes}


@dataclass(frozen=True)
class FarmYield:
    source: Message  # of the wind
    air_density: float
    prevailing: float  # the direction that brings the most energy
    turbines: tuple[TurbineEnergy, ...]
    sectors: tuple[SectorEnergy, ...]
    # After wakes and heat, as `after_heat` is at P50.
    before_losses_p10: float
    before_losses_p75: float
    before_losses_p90: float
    budget: Budget
    least_spacing: float | None  # between two turbines
    thrust_estimated: bool
    sheltered: bool
    is_heat_known: bool  # False with no temperatures, and then nothing is taken off for heat
    calendar: EnergyCalendar | None = None  # None unless readings cover every month
    past_months: tuple[MonthEnergy, ...] = ()  # the Gregorian ones, then the Jalali ones
    caveats: tuple[Message, ...] = ()
    notes: tuple[Message, ...] = ()

    @property
    def rated_power(self) -> float:
        """kW"""
        return sum(one.rated_power for one in self.turbines)

    @property
    def gross(self) -> float:
        return sum(one.gross for one in self.turbines)

    @property
    def after_wakes(self) -> float:
        return sum(one.after_wakes for one in self.turbines)

    @property
    def after_heat(self) -> float:
        return sum(one.after_heat for one in self.turbines)

    @property
    def wake_loss(self) -> float:
        return share_lost(self.gross, self.after_wakes)

    @property
    def heat_loss(self) -> float | None:
        return share_lost(self.after_wakes, self.after_heat) if self.is_heat_known else None


def share_lost(before: float, after: float) -> float:
    return 1 - after / before if before else 0.0
