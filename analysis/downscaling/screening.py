"""Which predictors tell something about the station's wind."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from analysis.downscaling.daily import Daily
from analysis.downscaling.regression import DAYS_PER_COEFFICIENT, GROUPINGS, fit
from analysis.downscaling.results import Candidate
from stations.records import Floats

MOST_CHOSEN = 6


def screen(values: Floats, predictors: Daily, names: Sequence[str]) -> list[Candidate]:
    """Each predictor's correlation with the values, alone and given all the others. [SDSM]

    The partial r is −Q₀ⱼ/√(Q₀₀·Qⱼⱼ), where Q is the inverse of the correlation matrix.
    """
    table = np.column_stack([values, predictors.matrix(names)])
    complete = ~np.isnan(table).any(axis=1)
    table, month = table[complete], predictors.month[complete]
    correlations = _correlations(table)
    # The ridge keeps exactly dependent predictors from making the matrix singular.
    inverse = np.linalg.inv(correlations + 1e-12 * np.eye(len(correlations)))
    partial = -inverse[0] / np.sqrt(inverse[0, 0] * inverse.diagonal())
    by_month = [
        _correlations(table[month == m])[0] ** 2 if (month == m).sum() > 2 else None
        for m in range(12)
    ]
    return [
        Candidate(
            name,
            r=float(correlations[0, column]),
            p=_p_value(correlations[0, column], len(table) - 2),
            partial_r=float(partial[column]),
            partial_p=_p_value(partial[column], len(table) - len(names) - 1),
            monthly_r_squared=[None if row is None else float(row[column]) for row in by_month],
        )
        for column, name in enumerate(names, 1)
    ]


def choose(values: Floats, predictors: Daily, names: Sequence[str], grouping: str) -> list[str]:
    """Add and drop predictors, one at a time, while that lowers the BIC. One always stays.

    BIC = Σ(n·ln s² + p·ln n) over the sub-models, each of n days and p predictors. [Windsite]
    """
    # Models compare only on the same days.
    values = np.where(np.isnan(predictors.matrix(names)).any(axis=1), np.nan, values)
    month = predictors.month
    fewest_days = np.bincount(GROUPINGS[grouping][month], ~np.isnan(values)).min()
    most = min(MOST_CHOSEN, fewest_days // DAYS_PER_COEFFICIENT - 3)

    def criterion(chosen: list[str]) -> float:
        model = fit(values, predictors.matrix(chosen), month, grouping)
        variance = np.maximum(model.standard_error**2, 1e-12)
        return float((model.days * np.log(variance) + len(chosen) * np.log(model.days)).sum())

    score, best = min((criterion([name]), [name]) for name in names)
    while True:
        larger = [[*best, name] for name in names if name not in best and len(best) < most]
        smaller = [[kept for kept in best if kept != name] for name in best if len(best) > 1]
        trials = [(criterion(trial), trial) for trial in larger + smaller]
        if not trials or min(trials)[0] >= score:
            return best
        score, best = min(trials)


def _correlations(table: Floats) -> Floats:
    """Pearson's r between columns; 0 for a column that never varies."""
    scale = np.where(np.ptp(table, axis=0) > 0, table.std(axis=0), np.inf)
    standard = (table - table.mean(axis=0)) / scale
    correlations = standard.T @ standard / len(table)
    np.fill_diagonal(correlations, 1)
    return correlations


def _p_value(r: float, freedom: int) -> float:
    """Two-sided, from Student's t = r·sqrt(freedom / (1 − r²))."""
    return float(special.betainc(max(freedom, 1) / 2, 0.5, max(1 - r * r, 0)))
