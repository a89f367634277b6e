"""The measures of a cash flow. Its first value is at year 0, and the others at each year's end."""

from collections.abc import Sequence

import numpy as np

from stations.records import Floats

Flows = Sequence[float] | Floats
ROUNDING = 1e-9  # of the largest flow


def discounted(flows: Flows, rate: float) -> Floats:
    """Each year's flow / (1 + r)^t. Year 0 keeps its value, as it does not in a spreadsheet."""
    return np.asarray(flows, float) / (1 + rate) ** np.arange(len(flows))


def net_present_value(flows: Flows, rate: float) -> float:
    """Σ flow / (1 + r)^t. [SystemAdvisor]"""
    return float(discounted(flows, rate).sum())


def rates_of_return(flows: Flows) -> list[float]:
    """Every rate above −100% at which the net present value is 0, lowest first. [SystemAdvisor]

    They are the positive roots of Σ flow·x^t, with x = 1/(1 + r). A late outlay can make two.
    """
    if min(flows) >= 0 or max(flows) <= 0:
        return []
    values = np.asarray(flows, float) / np.abs(flows).max()
    roots = np.roots(np.where(np.abs(values) < ROUNDING**1.5, 0, values)[::-1])
    real = roots[(np.abs(roots.imag) <= 1e-7 * np.abs(roots)) & (roots.real > 0)].real
    rates = np.sort(1 / real - 1)
    return rates[np.diff(rates, prepend=-np.inf) > 1e-6].tolist()  # a double root is one


def payback_years(flows: Flows) -> float | None:
    """When the running total first reaches 0, interpolated within the year. None is never."""
    total = np.cumsum(flows)
    repaid = np.flatnonzero(total >= -ROUNDING * np.abs(flows).max())
    if not len(repaid):
        return None
    year = int(repaid[0])
    return float(min(year - 1 - total[year - 1] / flows[year], year)) if year else 0.0


def recovery_factor(rate: float, years: int) -> float:
    """The equal yearly payment that repays 1: r / (1 − (1 + r)^−N), or 1/N at no interest."""
    return float(1 / discounted([0, *[1] * years], rate).sum())
