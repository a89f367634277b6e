"""A farm's yield at an office's losses and prices. Worked out when shown, so none is ever stale."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from math import nan

from analysis.economics.appraisal import levelised_cost
from analysis.economics.assumptions import (
    INDICATIVE,
    NOT_WORTH_COSTING,
    Assumptions,
    Loss,
    prospect,
)
from analysis.economics.terms import check_amount
from analysis.farms.layout import Boundary
from analysis.farms.results import FarmYield, MonthEnergy, TurbineEnergy, share_lost
from analysis.fitting.weibull import HOURS_A_YEAR
from analysis.wind.costs import Case
from analysis.wind.results import TurbineYield
from windsite.core.messages import message


@dataclass(frozen=True)
class WaterfallStep:
    kind: str  # "wakes", "heat" or "other"
    share: float  # of the energy before it
    lost: float  # MWh a year
    left: float
    item: Loss | None = None  # the cost set's, for its name


@dataclass(frozen=True)
class PricedFarm:
    """Energies are net MWh a year."""

    farm: FarmYield
    assumptions: Assumptions  # without their item for wakes
    grid_cost: float = 0

    @property
    def kept(self) -> float:
        """The share that the other losses leave."""
        return 1 - self.assumptions.loss

    @property
    def p50(self) -> float:
        return self.farm.after_heat * self.kept

    @property
    def p10(self) -> float:
        return self.farm.before_losses_p10 * self.kept

    @property
    def p75(self) -> float:
        return self.farm.before_losses_p75 * self.kept

    @property
    def p90(self) -> float:
        return self.farm.before_losses_p90 * self.kept

    @property
    def capacity_factor(self) -> float:
        return 1000 * self.p50 / (self.farm.rated_power * HOURS_A_YEAR)

    def net_of(self, turbine: TurbineEnergy) -> float:
        return turbine.after_heat * self.kept

    def made_in(self, month: date) -> MonthEnergy | None:
        """Return the net energy of the past month with this first day, if it has any readings."""
        own = next((one for one in self.farm.past_months if one.month == month), None)
        return own and replace(own, energy=own.energy and own.energy * self.kept)

    def waterfall(self, turbine: TurbineEnergy | None = None) -> list[WaterfallStep]:
        """Return the steps from the gross energy to P50, of the farm or of one turbine."""
        whole = turbine or self.farm
        steps = [
            WaterfallStep(kind, share_lost(before, after), before - after, after)
            for kind, before, after in (
                ("wakes", whole.gross, whole.after_wakes),
                ("heat", whole.after_wakes, whole.after_heat),
            )
            if kind == "wakes" or self.farm.is_heat_known
        ]
        items = [item for item in self.assumptions.losses if item.share]
        for number, item in enumerate(items, 1):
            before = steps[-1].left
            # The total loss is rounded, so the last step takes up the difference.
            is_last = number == len(items)
            left = whole.after_heat * self.kept if is_last else before * (1 - item.share)
            steps.append(WaterfallStep("other", item.share, before - left, left, item))
        return steps

    def cost_of_energy(self, energy: float) -> float | None:
        """Return the levelised cost of a MWh, at so many net MWh a year.

        A kW has the price of the size that the farm's whole power falls in.
        """
        project = self.assumptions.project(self.farm.rated_power, energy, self.grid_cost)
        return None if project is None else levelised_cost(project, self.assumptions.terms)

    @property
    def as_one(self) -> TurbineYield:
        """The farm as if it were one turbine, which the economics' tables and charts take."""
        farm, models = self.farm, [one.model for one in self.farm.turbines]
        return TurbineYield(
            turbine=", ".join(f"{models.count(one)} × {one}" for one in dict.fromkeys(models)),
            rated_power=farm.rated_power,
            hub_height=max(one.hub_height for one in farm.turbines),
            operating_hours=nan,
            gross_energy=farm.gross,
            losses=self.assumptions.loss,
            **{level: getattr(self, level) for level in ("p10", "p50", "p75", "p90")},
            capacity_factor=self.capacity_factor,
            full_load_hours=self.capacity_factor * HOURS_A_YEAR,
            uncertainty=farm.budget.speed,
            calendar=farm.calendar,
        )

    @cached_property
    def case(self) -> Case | None:
        """Appraise the farm at P50 and P90. None if it makes no energy."""
        return Case.of(self.as_one, self.assumptions, self.grid_cost)

    @property
    def case_to_show(self) -> Case | None:
        """The `case`, unless the wind is too weak or too sheltered for a cost to mean much."""
        return None if self.prospect in NOT_WORTH_COSTING else self.case

    @cached_property
    def prospect(self) -> str:
        """One of `assumptions.PROSPECTS`, by the rules of `prospect`, with the grid's cost."""
        assumptions, power, sheltered = self.assumptions, self.farm.rated_power, self.farm.sheltered
        energies = self.p50, self.p90
        without_grid = prospect(assumptions, power, self.capacity_factor, energies, sheltered)
        if not self.grid_cost or without_grid not in ("pays", "promising", "marginal"):
            return without_grid
        case, bare_cost = self.case, assumptions.cost_of_energy(power, self.p50)
        assert case and bare_cost
        if case.p50.npv is None:
            # A dearer MWh needs a higher capacity factor.
            factor = self.capacity_factor * bare_cost / case.p50.lcoe
            with_grid = prospect(assumptions, power, factor, energies, sheltered)
            return "unlikely" if with_grid == "hopeless" else with_grid
        if case.p50.npv < 0:
            return "sheltered" if sheltered else "does_not_pay"
        return "pays" if case.p90 and (case.p90.npv or 0) >= 0 else "marginal"


@dataclass(frozen=True)
class Connected:
    """How far the line and the road that a farm pays for must go. None where it is not known."""

    km_to_grid: float | None
    km_to_road: float | None


@dataclass(frozen=True)
class FarmResult:
    name: str
    net: PricedFarm  # its `farm` has the figures before the other losses
    boundary: Boundary | None = None  # in the same metres as the turbines
    connected: Connected | None = None  # None where no connection is priced


def priced(
    farm: FarmYield, assumptions: Assumptions = INDICATIVE, grid_cost: float = 0
) -> PricedFarm:
    """Apply a cost set to a farm. The computed wakes take the place of its item for wakes.

    `grid_cost` is the capital of the grid connection, in the set's currency.
    """
    check_amount(message("capital"), grid_cost)
    others = tuple(loss for loss in assumptions.losses if not loss.is_wakes)
    return PricedFarm(farm, replace(assumptions, losses=others), grid_cost)
