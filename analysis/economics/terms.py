"""How a project's years go: its prices, ageing, loan and tax. Checked for sense when made."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from stations.records import Floats
from windsite.core.messages import Message, Refusal, message

MOST_YEARS = 100
MOST_MONEY = 1e21
# Each rate's name, and its lowest and highest value. Nominal rates in rials pass 40%.
RATES = {
    "rate": (message("discount rate"), 0, 1),
    "ageing": (message("ageing"), 0, 0.1),
    "price_growth": (message("growth of the price"), -0.5, 1),
    "cost_growth": (message("growth of the running cost"), -0.5, 1),
    "loan_share": (message("loan's share of the capital"), 0, 1),
    "loan_rate": (message("loan's interest"), 0, 1),
    "tax_rate": (message("tax on profit"), 0, 0.9),
}


@dataclass(frozen=True)
class Terms:
    """Use a real rate with constant money, or a nominal rate with growing prices and costs."""

    rate: float
    years: int
    price: float | None = None  # of a MWh in the first year
    # (year, price): from that year on. Like `price`, it is in the first year's money.
    later_prices: tuple[tuple[int, float], ...] = ()
    ageing: float = 0  # these three are each year's, from the second
    price_growth: float = 0
    cost_growth: float = 0
    loan_share: float = 0  # of the capital, repaid in equal yearly payments
    loan_rate: float = 0
    loan_years: int | None = None  # None is the project's years, as is `depreciation_years`
    tax_rate: float = 0
    depreciation_years: int | None = None

    def __post_init__(self) -> None:
        for name, (title, low, high) in RATES.items():
            if not low <= getattr(self, name) <= high:
                raise Refusal(
                    "The %(name)s is %(value)g%%. Give one from %(low)g%% to %(high)g%%.",
                    name=title,
                    value=100 * getattr(self, name),
                    low=100 * low,
                    high=100 * high,
                )
        _check_years(message("project's life"), self.years, MOST_YEARS)
        _check_years(message("loan's term"), self.loan_years, self.years)
        _check_years(message("depreciation period"), self.depreciation_years, self.years)
        if not self.loan_share and (self.loan_rate or self.loan_years):
            raise Refusal("The loan has an interest or a term, but no size. Give its share too.")
        self._check_prices()

    @property
    def is_financed(self) -> bool:
        """Return whether the cash flow is the owner's, after a loan or tax."""
        return bool(self.loan_share or self.tax_rate)

    def grown(self, growth: float) -> Floats:
        """(1 + growth)^(t − 1) for each year t from 1."""
        return np.power(1.0 + growth, np.arange(self.years), dtype=np.float64)

    def price_factors(self) -> Floats:
        """Each year's price over the first year's."""
        factors = np.ones(self.years)
        for year, price in sorted(self.later_prices):
            factors[year - 1 :] = price / (self.price or 1)
        return factors * self.grown(self.price_growth)

    def at_price(self, price: float) -> Self:
        """Return the terms at another price, with the later prices moved in proportion."""
        later = [(year, old * price / (self.price or 1)) for year, old in self.later_prices]
        return replace(self, price=price, later_prices=tuple(later) if price else ())

    def over(self, years: int) -> Self:
        """Return the terms for a life of so many years, cutting short what would outlast it."""
        return replace(
            self,
            years=years,
            later_prices=tuple(step for step in self.later_prices if step[0] <= years),
            loan_years=self.loan_years and min(self.loan_years, years),
            depreciation_years=self.depreciation_years and min(self.depreciation_years, years),
        )

    def _check_prices(self) -> None:
        if self.later_prices and not self.price:
            raise Refusal("There are later prices, but none for the first year. Give that too.")
        for price in (self.price or 0, *(price for _year, price in self.later_prices)):
            check_amount(message("price"), price)
        years = [year for year, _price in self.later_prices]
        for year in years:
            if years.count(year) > 1 or year not in range(2, self.years + 1):
                raise Refusal(
                    "A later price starts in year %(year)g. Count the project's years from 1, and "
                    "give at most one price for each of years 2 to %(last)d.",
                    year=year,
                    last=self.years,
                )


def check_amount(name: Message, value: float) -> None:
    """Refuse an amount that is negative, or no number."""
    if not 0 <= value <= MOST_MONEY:
        raise Refusal(
            "The %(name)s is %(value)g. Give a finite amount of 0 or more.", name=name, value=value
        )


def _check_years(name: Message, years: int | None, most: int) -> None:
    if years is not None and years not in range(1, most + 1):
        raise Refusal(
            "The %(name)s is %(years)g years. Give whole years, from 1 to %(most)d.",
            name=name,
            years=years,
            most=most,
        )
