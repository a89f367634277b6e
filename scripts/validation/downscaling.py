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

Of the {theirs.size} numbers in a parameter file saved by SDSM (Novi Sad, 1948–2015),
{np.isclose(ours.round(3), theirs).sum()} come out the same to its three decimals.

Dublin's daily wind, calibrated on {cases.DUBLIN.calibration} and validated on
{cases.DUBLIN.validation}, with the NCEP predictors of the SDSM manual. A separate least-squares
calculation gives the plain model an RMSE of {expected:.3f} m/s. Climatology has
{first.climatology.rmse:.3f} m/s, and the observed lag-1 correlation is
{first.observed.autocorrelation:.2f}. The mean cube is the ensemble's, as a share of the observed.

{table(headers, rows)}

The default transform was chosen with this case in view, so its row is not an independent test.
The predictors' grid box lies hundreds of kilometres from Dublin. No Iranian station has been
validated against real predictors."""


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

One cell in north-east Germany, from the example data of ISIMIP3BASD. Daily means in m/s.
The model's change is kept at every quantile of each calendar month. The columns pool the months,
and the correction reweights the seasons, so their changes differ a little.

{table(["", "Mean", *(f"{level}%" for level in future.daily.quantiles)], rows)}"""


def _within_day(shared: Path) -> str:
    rows = []
    for name, record in sorted(iran(shared).items()):
        shares = cases.restored_power(record)
        cells = [f"{share:.1%}" for share in shares] if shares else ["–", "too few whole days", "–"]
        rows.append([name.title(), *cells])
    return f"""### Variation within the day

The power density at 50 m from a station's daily means, as a share of that from its readings. In
the last column the odd years take the courses of their days from the even years.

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

A made-up model follows Zahedan's record, and its scenario is {cases.RISE:.0%} windier on every day.
The power density should then rise by {(1 + cases.RISE) ** 3 - 1:.1%}.

{table(["Route", "Mean speed", "Power density at 50 m"], rows)}"""
