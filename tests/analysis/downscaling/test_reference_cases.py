"""Against SDSM's own output, separate least squares, and real records."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis.downscaling.daily import Years
from analysis.downscaling.generator import SpeedGenerator
from analysis.downscaling.mapping import map_quantiles
from analysis.downscaling.regression import fit
from analysis.downscaling.screening import screen
from analysis.downscaling.validation import score
from analysis.files import read_stations
from scripts.validation import downscaling_cases as cases
from stations.readers.types import ReadingOptions


@pytest.fixture(scope="module")
def zahedan(shared):
    path = shared / "data/iran/observations/40856_zahedan.csv.gz"
    return read_stations([path], ReadingOptions())["ZAHEDAN"].measurements


def test_the_sixty_numbers_of_sdsms_parameter_file(shared):
    ours, theirs = cases.sdsm_parameters(shared)
    assert theirs.size == 60
    assert ours.round(3) == approx(theirs, abs=1e-9)


def test_plain_regression_of_dublin(shared):
    expected = cases.plain_least_squares(shared)["dublin_wind"]
    outlook = cases.dublin(shared, cases.PLAIN)
    found, figures = outlook.validation, expected["validation"]
    assert round(found.rmse, 3) == 2.175
    assert [found.n, found.rmse, found.nse, found.bias, found.climatology.rmse] == approx(
        [figures[key] for key in ("n", "rmse", "r2", "bias", "rmse_of_monthly_climatology")], 1e-5
    )
    assert found.monthly.rmse == approx(figures["rmse_of_monthly_means"], 1e-5)
    assert found.monthly.nse == approx(figures["r2_of_monthly_means"], 1e-5)
    for model, month in zip(outlook.models, expected["monthly_models"], strict=True):
        ours = {**model.coefficients, "intercept": model.intercept, "r2": model.r_squared}
        assert ours == approx({key: month[key] for key in ours}, abs=1e-5)
    for one in outlook.screening:
        theirs = expected["screening_calibration_all_months"][one.name]
        assert {"r": one.r, "partial_r": one.partial_r, "p": one.partial_p} == approx(
            theirs, 1e-4, 0
        )


@pytest.mark.parametrize(
    ("case", "station", "column", "reanalysis"),
    [
        ("blogsville_tmax", "blogsville/observed_1961-1990", "tmax", "blogsville/ncep_1961-1990"),
        (
            "novi_sad_tmax",
            "novi_sad/observed_1948-2020",
            "novisadtmaxobs",
            "novi_sad/ncep_1948-2017",
        ),
    ],
)
def test_plain_regression_of_temperatures(shared, case, station, column, reanalysis):
    expected = cases.plain_least_squares(shared)[case]
    names = expected["predictors"]

    def during(period):
        years = Years.parse(expected[period]["years"])
        days = cases.predictors(shared, reanalysis).days.during(years)
        return cases.predictors(shared, station).days.during(years)[column], days

    values, days = during("calibration")
    model = fit(values, days.matrix(names), days.month)
    partial = {one.name: one.partial_r for one in screen(values, days, names)}
    screening = expected["screening_calibration_all_months"]
    assert partial == approx({name: row["partial_r"] for name, row in screening.items()}, 1e-5)
    for period in ("calibration", "validation"):
        values, days = during(period)
        known = ~np.isnan(values)
        scores = score(values[known], model.forcing(days.matrix(names), days.month)[known])
        assert (scores.rmse, scores.nse) == approx(
            (expected[period]["rmse"], expected[period]["r2"]), 1e-5
        )


def test_plain_regression_on_a_360_day_model(shared):
    expected = cases.plain_least_squares(shared)["dublin_wind"]
    years, names = cases.PLAIN.calibration, cases.PLAIN.predictors
    past = cases.predictors(shared, "blogsville/ncep_1961-1990").days.during(years)
    speed = np.loadtxt(cases.folder(shared) / "ireland_wind/DUBLIN_WIND_MS.DAT")[: len(past)]
    model = SpeedGenerator.calibrate(
        speed, past.matrix(names), past.month, grouping="monthly", transform="none", lag=False
    )
    for name, mean in expected["mean_from_gcm_without_noise"].items():
        days = cases.predictors(shared, f"blogsville/{name}").days
        assert model.expected(days.matrix(names), days.month).mean() == approx(mean, 1e-5)


def test_default_settings_at_dublin(shared):
    found = cases.dublin(shared).validation
    assert found.rmse <= 2.22
    assert found.mean_cube_ratio == approx(1, abs=0.1)
    assert found.beats_climatology
    assert found.simulated.autocorrelation == approx(found.observed.autocorrelation, abs=0.1)


def test_corrected_history_has_the_references_quantiles(shared):
    settings = replace(cases.GERMANY, baseline=cases.GERMANY.calibration)
    outlook = cases.mapped(shared, settings)
    reference = cases.model_wind(shared, "obs-hist").during(settings.calibration)["speed"]
    quantiles = outlook.baseline.daily.quantiles
    assert list(quantiles.values()) == approx(np.percentile(reference, list(quantiles)), 0.002)
    unseen = outlook.validation
    assert unseen.simulated.quantiles == approx(unseen.observed.quantiles, 0.06)
    assert unseen.uncorrected.quantiles != approx(unseen.observed.quantiles, 0.2)


def test_mapping_keeps_the_models_change(shared):
    seen, past, future = (cases.model_wind(shared, n) for n in ("obs-hist", "sim-hist", "sim-fut"))
    own = future["speed"].mean() / past["speed"].mean() - 1
    assert cases.mapped(shared).scenarios[0].periods[0].mean_speed.change == approx(own, abs=0.01)

    def quantiles(days, speed):
        return np.array([np.percentile(speed[days.month == m], [10, 50, 90]) for m in range(12)])

    before, after = (quantiles(run, map_quantiles(run, past, seen)) for run in (past, future))
    raw = quantiles(future, future["speed"]) / quantiles(past, past["speed"])
    assert after / before == approx(raw, 0.02)


def test_restored_days_give_a_stations_power_density(zahedan):
    bare, restored, held_out = cases.restored_power(zahedan)
    assert bare < 0.7
    assert restored == approx(1, abs=0.05)
    assert held_out == approx(1, abs=0.05)


@pytest.mark.parametrize("by_regression", [True, False])
def test_a_known_rise_comes_back_at_a_real_station(zahedan, by_regression):
    period = cases.risen(zahedan, by_regression).scenarios[0].periods[0]
    assert period.mean_speed.change == approx(0.1, abs=0.005)
    assert period.assessed.power_density.change == approx(1.1**3 - 1, abs=0.06)
