"""The downscaling cases that both the validation page and the tests run."""

import csv
import json
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from analysis.downscaling.daily import Daily, Years, split_dates
from analysis.downscaling.inputs import read_predictors, read_wind
from analysis.downscaling.inputs.description import ClimateFileOptions
from analysis.downscaling.methods import Run
from analysis.downscaling.regression import fit
from analysis.downscaling.results import Outlook
from analysis.downscaling.settings import Settings
from analysis.downscaling.study import Runs, downscale
from analysis.downscaling.within_day import DayShapes, daily_means
from analysis.outlook.arguments import read_observed
from analysis.wind.pipeline import assess
from stations.readers.types import ReadingOptions
from stations.records import Floats, Means, Record

DUBLIN = Settings(Years(1961, 1972), Years(1973, 1978))
PLAIN = replace(
    DUBLIN, predictors=("p500", "p__u", "p__v", "p__z", "shum"), transform="none", lag=False
)
GERMANY = Settings(Years(1979, 2002), Years(2003, 2014), periods=(Years(2065, 2100),))
RISE = 0.1


def folder(shared: Path) -> Path:
    return shared / "data" / "downscaling"


def plain_least_squares(shared: Path) -> dict[str, Any]:
    return json.loads((folder(shared) / "baseline.json").read_text())


@cache
def predictors(shared: Path, name: str) -> Run:
    return Run(name, read_predictors(folder(shared) / name))


@cache
def dublin(shared: Path, settings: Settings = DUBLIN) -> Outlook:
    path = folder(shared) / "ireland_wind" / "DUBLIN_WIND_MS.DAT"
    observed = read_observed(path, ReadingOptions(), ClimateFileOptions(start=1961))
    runs = Runs(predictors(shared, "blogsville/ncep_1961-1990"))
    return downscale(observed.measurements, runs, settings)


def sdsm_parameters(shared: Path) -> tuple[Floats, Floats]:
    """Ours and SDSM's: for each month an intercept, two coefficients, the standard error and R²."""
    novi_sad, years = folder(shared) / "novi_sad", Years(1948, 2015)
    flow = predictors(shared, "novi_sad/ncep_1948-2017").days.during(years)
    station = predictors(shared, "novi_sad/observed_1948-2020").days.during(years)
    terms = station.matrix(["novisadprecobs", "novisadtmaxobs"])
    model = fit(flow["p__f"], terms, flow.month)
    with (novi_sad / "sdsm_parameters_p__f.csv").open() as file:
        theirs = np.array(list(csv.reader(file))[1:], float)[:, 1:]
    return np.column_stack([model.coefficients, model.standard_error, model.r_squared]), theirs


@cache
def model_wind(shared: Path, name: str) -> Daily:
    """ "obs-hist", "sim-hist" or "sim-fut"."""
    return read_wind(next((folder(shared) / "model_wind").glob(f"*{name}_*.csv")))


@cache
def mapped(shared: Path, settings: Settings = GERMANY) -> Outlook:
    reference = model_wind(shared, "obs-hist")
    past, future = (Run(name, model_wind(shared, name)) for name in ("sim-hist", "sim-fut"))
    observed = Means("day", reference.real_days()[0], reference["speed"])
    return downscale(observed, Runs(None, past, [future]), settings)


def restored_power(record: Record) -> tuple[float, float, float] | None:
    """Power densities from daily means, over that of the readings: bare, restored, and held out.

    The last is of the odd years with the even years' courses, so no day can get its own back.
    """
    odd = split_dates(record.time)[0] % 2 == 1
    shapes, others = DayShapes.of(record), DayShapes.of(record[~odd])
    days, odd_days = daily_means(record), daily_means(record[odd])
    if not (shapes and others and days and odd_days):
        return None
    random = np.random.default_rng(1)
    restored = shapes.restore(days.real_days()[0], days["speed"], random)
    held_out = others.restore(odd_days.real_days()[0], odd_days["speed"], random)
    means = days["speed"][~np.isnan(days["speed"])]
    bare = replace(restored, speed=np.repeat(means, len(shapes.seconds)))
    whole = _power(record)
    return _power(bare) / whole, _power(restored) / whole, _power(held_out) / _power(record[odd])


def _power(record: Record) -> float:
    verdict = assess(record, brief=True).verdict
    assert verdict
    return verdict.power_density


def risen_runs(record: Record, past: Years, by_regression: bool, rise: float = RISE) -> Runs:
    """A made-up model whose wind follows the station's, and is stronger from 2041 by `rise`."""
    days = daily_means(record)
    assert days
    days = days.during(past)
    random = np.random.default_rng(0)
    # Gaps take other days' values, since a model has none.
    known = np.flatnonzero(~np.isnan(days.matrix(days.columns)).any(axis=1))
    rows = known[np.searchsorted(known, np.arange(len(days))).clip(max=len(known) - 1)]
    flow = 1.6 * days.matrix(["speed", "u", "v"])[rows] * random.normal(1, 0.05, (len(days), 3))

    def run(name: str, first: int, factor: float) -> Run:
        # Scaled by the past's mean and deviation, as SDSM's sets are.
        values = (factor * flow - flow.mean(axis=0)) / flow.std(axis=0)
        columns = dict(zip(("p__f", "p__u", "p__v"), values.T, strict=True))
        years = Years(first, first + past.length - 1)
        length = len(Daily(years, "real", {}))
        columns = columns if by_regression else {"speed": factor * flow[:, 0]}
        return Run(
            name, Daily(years, "real", {k: np.resize(v, length) for k, v in columns.items()})
        )

    reanalysis = run("Made-up reanalysis", past.first, 1) if by_regression else None
    historical = run("Made-up past", past.first, 1)
    return Runs(reanalysis, historical, [run("Made-up rise", 2041, 1 + rise)])


def risen(record: Record, by_regression: bool, **changes: Any) -> Outlook:
    settings = Settings(Years(2005, 2011), Years(2012, 2014), members=4, **changes)
    return downscale(record, risen_runs(record, Years(2005, 2014), by_regression), settings)
