"""Named sets of costs, losses and terms, and how much each of them moves a cost."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from math import prod

from analysis.economics.appraisal import LEAST_ENERGY, Project, cash_flow, levelised_cost
from analysis.economics.terms import MOST_MONEY, Terms
from windsite.core.messages import Refusal, message

MOST_LOSS = 0.9
# Against the capital of a kW, so that they hold in any currency. Published figures give a price of
# 0.005 to 0.1 and a running cost of 0.005 to 0.03. A kWh's price, or a farm's total, is far out.
PRICE_TO_CAPITAL = (0.0005, 2)
RUNNING_TO_CAPITAL = (0.0002, 0.5)
WIDEST_SPREAD = 100  # between the capital costs of two sizes
COST_SWING = 0.2  # of the capital, and of the running cost
RATE_SWING = 0.02
LOSS_SWING = 0.05
# The best first. "pays" and "does_not_pay" need a tariff; "promising" and "unlikely" have none.
PROSPECTS = ("pays", "promising", "marginal", "unlikely", "does_not_pay", "sheltered", "hopeless")
WORTH_PURSUING = PROSPECTS[:2]
NOT_WORTH_COSTING = ("sheltered", "hopeless")  # a cost would be a large number that means nothing
# Net capacity factors. They are judgements: at the published costs they are 111, 139 and 278
# US dollars a MWh.
PROMISING, MARGINAL, HOPELESS = 0.25, 0.2, 0.1


# Staff may have renamed the loss.
_WAKES = re.compile(r"(?i)\bwakes?\b|\barray\b|park effect|دنباله|\bویک\b")


@dataclass(frozen=True)
class Size:
    """The costs of turbines from this rated power up to the next size's."""

    from_power: float  # kW
    capital: float  # of a kW
    running_cost: float  # of a kW, a year


@dataclass(frozen=True)
class Loss:
    name: str
    share: float
    name_fa: str = ""

    @property
    def is_wakes(self) -> bool:
        return _WAKES.search(f"{self.name} {self.name_fa}") is not None


@dataclass(frozen=True)
class Connection:
    """What it costs to join a wind farm to the grid and to a road. None is a cost not given."""

    substation: float | None = None  # of a MW
    line: float | None = None  # of a MW and km
    road: float | None = None  # of a km


# In US dollars, beside a farm's capital of 1,968 a kW. [MapRE]
PUBLISHED_CONNECTION = Connection(substation=71_000, line=1000, road=407_000)
MW_A_ROAD = 50
FARM_POWER = 20_000  # kW, at which a cost set's price is a farm's
FURTHEST_FROM_PUBLISHED = 100  # times, either way; beyond it a unit or the currency has slipped


@dataclass(frozen=True)
class Assumptions:
    name: str
    currency: str  # an ISO 4217 code, or IRT for tomans
    dated: date
    source: str
    sizes: tuple[Size, ...]
    losses: tuple[Loss, ...]
    terms: Terms
    indicative: bool = False
    name_fa: str = ""
    connection: Connection = Connection()

    def __post_init__(self) -> None:
        _check_sizes(self.sizes)
        if self.connection != Connection():
            _check_connection(self.connection, self._usual_connection)
        _check_prices(self.terms, self.sizes)
        if not all(0 <= loss.share <= MOST_LOSS for loss in self.losses) or self.loss > MOST_LOSS:
            raise Refusal(
                "Give losses of 0%% or more, that together take at most %(most)g%%.",
                most=100 * MOST_LOSS,
            )

    @cached_property
    def loss(self) -> float:
        """Return the total loss to the 0.01% that is printed, so that a reader's sum agrees."""
        return round(combined_loss(loss.share for loss in self.losses), 4)

    @property
    def wake_loss(self) -> float:
        """Return the part of the loss that is named as wakes."""
        return combined_loss(loss.share for loss in self.losses if loss.is_wakes)

    def size_of(self, rated_power: float) -> Size:
        reached = (size for size in self.sizes if size.from_power <= rated_power)
        return max(reached, key=lambda size: size.from_power)

    @cached_property
    def connection_costs(self) -> dict[str, float]:
        """Return each of `connection`'s costs. One not given is the published share of capital."""
        given = {name: cost for name, cost in vars(self.connection).items() if cost is not None}
        return self._usual_connection | given

    @property
    def _usual_connection(self) -> dict[str, float]:
        scale = self.size_of(FARM_POWER).capital / INDICATIVE.size_of(FARM_POWER).capital
        return {name: scale * cost for name, cost in vars(PUBLISHED_CONNECTION).items()}

    def connecting(self, megawatts: float, grid_km: float | None, road_km: float | None) -> float:
        """Return a farm's capital for its substation, line and road. [MapRE]

        MW·(substation + line·km to the grid + road·km to a road/50). An unknown distance is 0.
        """
        costs = self.connection_costs
        line, road = costs["line"] * (grid_km or 0), costs["road"] * (road_km or 0) / MW_A_ROAD
        return megawatts * (costs["substation"] + line + road)

    def project(self, rated_power: float, energy: float, connection: float = 0) -> Project | None:
        """Return a project of so many kW and net MWh a year, or None if it makes no energy."""
        if energy < LEAST_ENERGY:
            return None
        size = self.size_of(rated_power)
        return Project(
            size.capital * rated_power + connection, energy, size.running_cost * rated_power
        )

    def cost_of_energy(self, rated_power: float, energy: float) -> float | None:
        project = self.project(rated_power, energy)
        return None if project is None else levelised_cost(project, self.terms)


def combined_loss(shares: Iterable[float]) -> float:
    """1 − Π(1 − loss): each takes its share of what the others leave. [SystemAdvisor]"""
    return 1 - prod(1 - share for share in shares)


def _check_sizes(sizes: tuple[Size, ...]) -> None:
    starts = sorted(size.from_power for size in sizes)
    if not starts or starts[0] != 0 or len(set(starts)) < len(starts):
        raise Refusal("Give the costs of each size of turbine once, the smallest from 0 kW.")
    low, high = RUNNING_TO_CAPITAL
    for size in sizes:
        if not 0 < size.capital < MOST_MONEY / 1e6:
            raise Refusal("Give a capital cost above 0, for one kW.")
        if size.running_cost and not low <= size.running_cost / size.capital <= high:
            raise Refusal(
                "A running cost of %(running).12g does not fit a capital cost of %(capital).12g. "
                "Give both for one kW, in the same currency.",
                running=size.running_cost,
                capital=size.capital,
            )
    if max(size.capital for size in sizes) > WIDEST_SPREAD * min(size.capital for size in sizes):
        raise Refusal("The sizes' capital costs are far apart. Give them all in one currency.")


def _check_connection(given: Connection, usual: dict[str, float]) -> None:
    for name, cost in vars(given).items():
        if cost and not 1 / FURTHEST_FROM_PUBLISHED < cost / usual[name] < FURTHEST_FROM_PUBLISHED:
            raise Refusal(
                "A connection cost of %(cost).12g does not fit the capital cost, beside which "
                "%(usual).0f is usual. Check its unit and its currency.",
                cost=cost,
                usual=usual[name],
            )


def _check_prices(terms: Terms, sizes: tuple[Size, ...]) -> None:
    low, high = PRICE_TO_CAPITAL
    capital = min(size.capital for size in sizes)
    for price in (terms.price, *(price for _year, price in terms.later_prices)):
        if price and not low <= price / capital <= high:
            raise Refusal(
                "A price of %(price).12g does not fit a capital cost of %(capital).12g a kW. Give "
                "the price of a MWh, which is 1,000 kWh, in the same currency.",
                price=price,
                capital=capital,
            )


# The first three are SAM's groups, and the fourth brings the whole to the usual 10%.
SINGLE_TURBINE_LOSSES = (
    Loss("Availability", 0.055, "دسترس‌پذیری"),
    Loss("Electrical", 0.02, "الکتریکی"),
    Loss("Weather, icing and wear", 0.024, "آب‌وهوا، یخ‌زدگی و فرسودگی"),
    Loss("Other", 0.0043, "سایر"),
    Loss("Wakes", 0, "اثر دنباله"),
)
INDICATIVE_SOURCE = message("NREL, Cost of Wind Energy Review 2024, for the United States")
INDICATIVE = Assumptions(
    name="Published figures",
    name_fa="ارقام منتشرشده",
    currency="USD",
    dated=date(2024, 12, 31),
    source=str(INDICATIVE_SOURCE),
    # Of single turbines of 20 kW, 100 kW and 1.5 MW, and of a utility-scale farm.
    sizes=(Size(0, 8665, 43), Size(50, 6800, 43), Size(500, 3362, 43), Size(2000, 1968, 43)),
    losses=SINGLE_TURBINE_LOSSES,
    terms=Terms(rate=0.08, years=20),
    indicative=True,
)


@dataclass(frozen=True)
class Swing:
    """The cost of a MWh with one cause at its better and its worse value."""

    cause: str  # "wind", "capital", "running_cost", "rate" or "losses"
    better: float
    worse: float
    low: float
    high: float


def swings(project: Project, terms: Terms, loss: float, p10: float, p90: float) -> list[Swing]:
    """One cause at a time, the widest first. The energies are net MWh a year. [Windsite]

    The wind goes from P10 to P90, the costs by ±20%, the rate by ±2 and the losses by ±5 points.
    """

    def cost(rate: float = terms.rate, **changes: float) -> float:
        return levelised_cost(replace(project, **changes), replace(terms, rate=rate))

    gross = project.energy / (1 - loss)
    scales = 1 - COST_SWING, 1 + COST_SWING
    causes = {
        "capital": [(s, cost(capital=project.capital * s)) for s in scales],
        "running_cost": [(s, cost(running_cost=project.running_cost * s)) for s in scales],
        "rate": [(rate, cost(rate)) for rate in _around(terms.rate, RATE_SWING)],
        "losses": [(lost, cost(energy=gross * (1 - lost))) for lost in _around(loss, LOSS_SWING)],
    }
    if min(p10, p90) >= LEAST_ENERGY:
        causes["wind"] = [(energy, cost(energy=energy)) for energy in (p10, p90)]
    moves = [Swing(cause, a[0], b[0], a[1], b[1]) for cause, (a, b) in causes.items()]
    return sorted(moves, key=lambda swing: swing.low - swing.high)


def _around(share: float, swing: float) -> tuple[float, float]:
    return max(share - swing, 0), min(share + swing, 1)


def prospect(
    assumptions: Assumptions,
    rated_power: float,
    capacity_factor: float,
    energies: tuple[float, float],
    sheltered: bool = False,
) -> str:
    """One of PROSPECTS, for a turbine of so many kW with these net MWh a year at P50 and P90.

    With a tariff, it pays if its net present value is positive at P90, and is marginal if it is so
    at P50 alone. With none, its capacity factor decides, and a turbine whose kW costs twice as much
    as the cheapest size's needs twice the factor. Above a `sheltered` anemometer the energy is
    probably too low, so a bad answer is no answer. [Windsite]
    """
    likely, low = energies
    if assumptions.terms.price is None:
        worth = capacity_factor / _dearness(assumptions, rated_power)
        if worth >= MARGINAL:
            return "promising" if worth >= PROMISING else "marginal"
    elif _pays(assumptions, rated_power, likely):
        return "pays" if _pays(assumptions, rated_power, low) else "marginal"
    if sheltered:
        return "sheltered"
    if capacity_factor < HOPELESS:
        return "hopeless"
    return "unlikely" if assumptions.terms.price is None else "does_not_pay"


def _dearness(assumptions: Assumptions, rated_power: float) -> float:
    """What a kW of this size costs over its life, against a kW of the cheapest size."""
    costs = {
        size: levelised_cost(Project(size.capital, 1, size.running_cost), assumptions.terms)
        for size in assumptions.sizes
    }
    return costs[assumptions.size_of(rated_power)] / min(costs.values())


def _pays(assumptions: Assumptions, rated_power: float, energy: float) -> bool:
    project, terms = assumptions.project(rated_power, energy), assumptions.terms
    if project is None or terms.price is None:
        return False
    return cash_flow(project, terms, terms.price)[-1].discounted_total >= 0
