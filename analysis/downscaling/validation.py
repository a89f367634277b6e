"""How well a model does on years that it has not seen."""

import numpy as np
from scipy import special

from analysis.downscaling.daily import Daily, Integers, means_by
from analysis.downscaling.results import Comparison, Distribution, Scores, Validation
from stations.records import Floats
from windsite.core.messages import Refusal

PERCENTILES = (5, 25, 50, 75, 95, 99)
FEWEST_DAYS = 180
DAYS_FOR_A_MONTH = 20
LEAST_GAIN = 0.02  # of climatology's squared error; less is no skill worth the name


def validate(
    observed: Daily,
    estimate: Floats,
    ensemble: Floats,
    calibration: Daily,
    uncorrected: Floats | None = None,
) -> Validation:
    """Score a daily estimate, and the ensemble's distribution, against the observed `speed`."""
    normals = means_by(calibration.month, calibration["speed"], 12)[observed.month]
    paired = ~np.isnan(observed["speed"] + estimate + normals)
    if paired.sum() < FEWEST_DAYS:
        raise Refusal(
            "Only %(days)d days of %(years)s have both an observation and an estimate, and "
            "validation needs %(needed)d. Choose other years.",
            days=int(paired.sum()),
            years=str(observed.years),
            needed=FEWEST_DAYS,
        )
    month = observed.month_serial[paired]
    daily = [values[paired] for values in (observed["speed"], estimate, normals)]
    full = np.flatnonzero(np.bincount(month) >= DAYS_FOR_A_MONTH)
    monthly = [means_by(month, values, month.max() + 1)[full] for values in daily]

    def described(values: Floats) -> Distribution:
        return distribution(np.where(paired, values, np.nan))

    seen, simulated = described(observed["speed"]), described(ensemble)
    return Validation(
        **vars(_compare(daily, month)),
        monthly=_compare(monthly, full) if len(full) > 2 else None,
        observed=seen,
        simulated=simulated,
        mean_cube_ratio=simulated.mean_cube / seen.mean_cube if seen.mean_cube else None,
        uncorrected=None if uncorrected is None else described(uncorrected),
    )


def score(observed: Floats, estimate: Floats) -> Scores:
    """Bias, MAE, MSE and RMSE of estimate − observed, in their unit; the MAPE is in per cent."""
    error = estimate - observed
    mse, windy = float(np.mean(error**2)), observed != 0
    return Scores(
        n=len(error),
        bias=float(error.mean()),
        mae=float(np.abs(error).mean()),
        mse=mse,
        rmse=mse**0.5,
        mape=float(100 * np.abs(error[windy] / observed[windy]).mean()) if windy.any() else None,
        nse=1 - mse / float(observed.var()) if np.ptp(observed) else None,
    )


def distribution(speeds: Floats) -> Distribution:
    """Return the distribution of one series or of [member, day]; all members lack the same days."""
    members = np.atleast_2d(speeds)
    present = ~np.isnan(members[0])
    values = members[:, present]
    anomalies, variance = members - values.mean(axis=1, keepdims=True), values.var(axis=1)
    products = (anomalies[:, 1:] * anomalies[:, :-1])[:, present[1:] & present[:-1]]
    varies = products.size and np.ptp(values, axis=1).all()
    quantiles = np.percentile(values, PERCENTILES, axis=1).mean(axis=1)
    return Distribution(
        mean=float(values.mean()),
        std=float(np.sqrt(variance).mean()),
        mean_cube=float((values**3).mean()),
        autocorrelation=float((products.mean(axis=1) / variance).mean()) if varies else None,
        quantiles=dict(zip(PERCENTILES, quantiles.tolist(), strict=True)),
    )


def _compare(series: list[Floats], month: Integers) -> Comparison:
    observed, estimate, normals = series
    # A one-sided t-test at 5% on each month's gain in squared error: days are not independent.
    gain = (normals - observed) ** 2 - (estimate - observed) ** 2
    gains = means_by(month, gain, month.max() + 1)[np.unique(month)]
    margin = special.stdtrit(len(gains) - 1, 0.95) * gains.std(ddof=1) / np.sqrt(len(gains))
    reference = score(observed, normals)
    return Comparison(
        **vars(score(observed, estimate)),
        climatology=reference,
        beats_climatology=bool(gain.mean() > LEAST_GAIN * reference.mse and gains.mean() > margin),
    )
