"""Quantile delta mapping [Cannon], for a model's own near-surface wind.

A model day at quantile τ of its period and calendar month becomes

    observed(τ) × model value / historical(τ)

so the station sets the level and the shape, and the model keeps its change at every quantile.
"""

import numpy as np

from analysis.downscaling.daily import Daily
from stations.records import Floats
from windsite.core.messages import Refusal

FEWEST_DAYS = 50
# A ratio of two near-calms means nothing, so both are raised to this speed (m/s).
TRACE = 0.1


def map_quantiles(model: Daily, historical: Daily, observed: Daily) -> Floats:
    """The model's `speed` (m/s), corrected by how `historical` differs from `observed`.

    observed(τ) × model value / historical(τ), by calendar month. [Cannon]
    """
    corrected = np.full(len(model), np.nan)
    for month in range(12):
        days = (model.month == month) & ~np.isnan(model["speed"])
        values = model["speed"][days]
        levels = quantile_levels(values)
        past = np.quantile(_sample(historical, month), levels, method="hazen")
        station = np.quantile(_sample(observed, month), levels, method="hazen")
        corrected[days] = station * np.maximum(values, TRACE) / np.maximum(past, TRACE)
    return corrected


def quantile_levels(values: Floats) -> Floats:
    """Return where each of n values stands: (rank − ½)/n. Ties go by their order."""
    return (values.argsort(kind="stable").argsort() + 0.5) / len(values)


def _sample(series: Daily, month: int) -> Floats:
    values = series["speed"][(series.month == month) & ~np.isnan(series["speed"])]
    if len(values) < FEWEST_DAYS:
        raise Refusal(
            "Month %(month)d has %(days)d days in %(years)s, and quantile mapping needs %(needed)d "
            "from both the station and the model. Calibrate on more years.",
            month=month + 1,
            days=len(values),
            years=str(series.years),
            needed=FEWEST_DAYS,
        )
    return values
