"""The regression of a daily variable on large-scale predictors. [SDSM]

    y(d) = b₀ + Σ bⱼ·zⱼ(d) [+ a·y(d − 1)] + error

It is fitted by ordinary least squares, once for each month, each season or the whole year.
"""

from dataclasses import dataclass

import numpy as np

from analysis.downscaling.daily import Integers
from stations.records import Floats
from windsite.core.messages import Refusal

# The sub-model of each calendar month.
GROUPINGS = {
    "monthly": np.arange(12),
    "seasonal": np.array([0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 0]),
    "annual": np.zeros(12, np.int64),
}
DAYS_PER_COEFFICIENT = 5
FEWEST_DAYS = 25


@dataclass(frozen=True)
class Regression:
    """Every array has one row for each sub-model."""

    grouping: str
    coefficients: Floats  # the intercept, then one for each predictor
    persistence: Floats  # a, the weight of the day before; 0 without a lag term
    standard_error: Floats  # sqrt(SSE / (n − 1)), as SDSM has it
    r_squared: Floats
    days: Integers

    def groups(self, month: Integers) -> Integers:
        return GROUPINGS[self.grouping][month]

    def forcing(self, predictors: Floats, month: Integers) -> Floats:
        """Each day's b₀ + Σ bⱼ·zⱼ: the whole prediction when there is no lag term."""
        own = self.coefficients[self.groups(month)]
        return own[:, 0] + (own[:, 1:] * predictors).sum(axis=1)


def fit(
    values: Floats,
    predictors: Floats,
    month: Integers,
    grouping: str = "monthly",
    previous: Floats | None = None,
) -> Regression:
    """y = b₀ + Σ bⱼ·zⱼ [+ a·y(d − 1)], by least squares on the days when nothing is missing.

    `previous` holds the lag term's values. Coefficients are in the values' unit. [SDSM]
    """
    lagged = [] if previous is None else [previous]
    design = np.column_stack([np.ones(len(values)), predictors, *lagged])
    complete = ~np.isnan(values) & ~np.isnan(design).any(axis=1)
    groups = GROUPINGS[grouping]
    needed = max(FEWEST_DAYS, DAYS_PER_COEFFICIENT * design.shape[1])
    solutions, errors, shares, days = [], [], [], []
    for group in range(groups.max() + 1):
        rows = complete & (groups[month] == group)
        if rows.sum() < needed:
            raise Refusal(
                "The model for month %(month)d has %(days)d complete days and needs %(needed)d. "
                "Calibrate on more years, with fewer predictors, or by season or year.",
                month=int((groups == group).argmax()) + 1,
                days=int(rows.sum()),
                needed=needed,
            )
        solution = _solve(design[rows], values[rows])
        unexplained = np.square(values[rows] - design[rows] @ solution).sum()
        total = values[rows].var() * rows.sum()
        solutions.append(solution)
        errors.append(np.sqrt(unexplained / (rows.sum() - 1)))
        shares.append(1 - unexplained / total if total else 0.0)
        days.append(rows.sum())
    table = np.array(solutions)
    return Regression(
        grouping,
        coefficients=table[:, : 1 + predictors.shape[1]],
        persistence=table[:, -1] if lagged else np.zeros(len(table)),
        standard_error=np.array(errors),
        r_squared=np.array(shares),
        days=np.array(days),
    )


def _solve(design: Floats, values: Floats) -> Floats:
    # On standardised columns, so that pascals beside kg/kg lose no digits and a column that never
    # varies gets no weight.
    terms = design[:, 1:]
    centre = terms.mean(axis=0)
    scale = np.where(np.ptp(terms, axis=0) > 0, terms.std(axis=0), np.inf)
    slopes = np.linalg.lstsq((terms - centre) / scale, values - values.mean())[0] / scale
    return np.r_[values.mean() - centre @ slopes, slopes]
