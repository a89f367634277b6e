"""Downscaling's part of the validation page."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from analysis.downscaling.daily import Years
from analysis.downscaling.validation import distribution
from scripts.validation import downscaling_cases as cases
from scripts.validation.markdown import table
from scripts.validation.records import iran


def section(shared: Path) -> str:
    parts = (_regression, _mapping, _within_day, _rise)
    return "\n\n".join(["## Downscaling", *(part(shared) for part in parts)])


def _regression(shared: Path) -> str:
    ours, theirs = cases.sdsm_parameters(shared)
    expected = cases.plain_least_squares(shared)["dublin_wind"]["validation"]["rmse"]
    variants = {
        "Plain: five predictors, no transform, no lag": cases.PLAIN,
        "Default: stepwise, two-thirds power, lag": cases.DUBLIN,
        "The default with a square root": replace(cases.DUBLIN, transform="square_root"),
    }
    scores = {name: cases.dublin(shared, one).validation for name, one in variants.items()}
    first = next(iter(scores.values()))
    rows = [
        [
            name,
            *(f"{value:.3f}" for value in (one.rmse, one.nse)),
            f"{one.monthly.rmse:.3f}" if one.monthly else "",
            f"{one.mean_cube_ratio:.1%}",
            f"{one.simulated.autocorrelation:.2f}",
        ]
        for name, one in scores.items()
    ]
    headers = ["Model", "RMSE, m/s", "Nash–Sutcliffe", "Monthly RMSE", "Mean cube", "Lag-1 r"]
    return f"""### Regression

Windsite refitted the regression in a parameter file that SDSM had saved (Novi Sad, 1948–2015). \
Of the {theirs.size} numbers in the
file, {np.isclose(ours.round(3), theirs).sum()} come out the same to the three decimals that the \
file gives.

The next test downscales Dublin's daily wind, using the NCEP predictors from the SDSM manual. \
The models are calibrated
on {cases.DUBLIN.calibration} and validated on {cases.DUBLIN.validation}. For comparison, a \
separate least-squares calculation gives the plain model an
RMSE of {expected:.3f} m/s. Climatology, which always predicts the calendar month's mean, has an \
RMSE of {first.climatology.rmse:.3f} m/s. The observed
lag-1 autocorrelation is {first.observed.autocorrelation:.2f}. The column "Mean cube" gives the \
ensemble's mean of v³ as a percentage of the observed
one.

{table(headers, rows)}

The default transform was chosen while looking at this case, so its row is not an independent \
test. The predictors' grid
box lies hundreds of kilometres from Dublin. Downscaling has not been validated with real \
predictors at any Iranian
station."""


def _mapping(shared: Path) -> str:
    whole = cases.mapped(shared)
    fitted = cases.mapped(shared, replace(cases.GERMANY, baseline=cases.GERMANY.calibration))
    assert whole.baseline and fitted.baseline and whole.validation.uncorrected

    def raw(name: str, years: Years | None = None) -> list[float]:
        days = cases.model_wind(shared, name)
        found = distribution(days.during(years or days.years)["speed"])
        return [found.mean, *found.quantiles.values()]

    future = whole.scenarios[0].periods[0]
    calibration, validation = cases.GERMANY.calibration, cases.GERMANY.validation
    described = {
        f"Corrected, {calibration} (calibration)": fitted.baseline.daily,
        f"Reference, {validation} (validation)": whole.validation.observed,
        f"Corrected, {validation}": whole.validation.simulated,
        f"Uncorrected, {validation}": whole.validation.uncorrected,
    }
    speeds = {f"Reference, {calibration}": raw("obs-hist", calibration)}
    speeds |= {name: [one.mean, *one.quantiles.values()] for name, one in described.items()}
    after, before = (
        [one.mean, *one.quantiles.values()] for one in (future.daily, whole.baseline.daily)
    )
    changes = {
        f"The model's change to {future.years}": np.divide(raw("sim-fut"), raw("sim-hist")) - 1,
        "The change after correction": np.divide(after, before) - 1,
    }
    rows = [[name, *(f"{value:.2f}" for value in row)] for name, row in speeds.items()]
    rows += [[name, *(f"{value:+.1%}" for value in row)] for name, row in changes.items()]
    return f"""### Quantile mapping

This test uses one grid cell in north-east Germany, from the example data of ISIMIP3BASD. The \
table gives the mean and
the percentiles of the daily mean speeds, in m/s.

The method preserves the model's change at every quantile of each calendar month. The last two \
rows still differ a
little, because the columns combine all the months, and the correction changes the relative \
weight of the seasons.

{table(["", "Mean", *(f"{level}%" for level in future.daily.quantiles)], rows)}"""


def _within_day(shared: Path) -> str:
    rows = []
    for name, record in sorted(iran(shared).items()):
        shares = cases.restored_power(record)
        cells = [f"{share:.1%}" for share in shares] if shares else ["–", "too few whole days", "–"]
        rows.append([name.title(), *cells])
    return f"""### Variation within the day

Each figure is a power density at 50 m, as a percentage of the one calculated from the station's \
actual readings. The
first column of figures uses only the daily means. In the second, Windsite has restored the \
variation within each day,
as [an outlook](outlook.md#method) does. In the last, the days of odd years take their patterns \
only from even years, so
that no day can get its own pattern back.

{table(["Station", "Daily means", "Restored", "Restored from other years"], rows)}"""


def _rise(shared: Path) -> str:
    rows = []
    record = iran(shared)["ZAHEDAN"]
    outlooks = {
        "Regression": cases.risen(record, True),
        "Regression with no transform": cases.risen(record, True, transform="none"),
        "Quantile mapping": cases.risen(record, False),
    }
    for name, outlook in outlooks.items():
        period = outlook.scenarios[0].periods[0]
        assert period.assessed
        changes = (period.mean_speed.change, period.assessed.power_density.change)
        rows.append([name, *(f"{change:+.1%}" for change in changes)])
    return f"""### A known change

This test uses a synthetic climate model whose past follows Zahedan's record, and whose scenario \
is {cases.RISE:.0%} windier on every
day. The power density should therefore rise by {(1 + cases.RISE) ** 3 - 1:.1%}. The table shows \
the changes that each method finds.

{table(["Route", "Mean speed", "Power density at 50 m"], rows)}"""
