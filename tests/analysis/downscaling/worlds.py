"""A made-up station and climate model, whose relation is known."""

from functools import cache

import numpy as np

from analysis.downscaling.daily import Daily, Years
from analysis.downscaling.methods import Run
from analysis.downscaling.settings import Settings
from stations.records import Means, Record

PAST, FUTURE = Years(2001, 2010), Years(2041, 2050)
CALIBRATION, VALIDATION = Years(2001, 2007), Years(2008, 2010)
MEAN, SLOPE, NOISE = 6, 1.2, 0.8
COURSE = np.array([0.5, 0.8, 1.6, 1.1])  # a day's readings over their mean, six hours apart


def settings(**changes):
    return Settings(
        **{"calibration": CALIBRATION, "validation": VALIDATION, "members": 3, **changes}
    )


def predictors(name="reanalysis", years=PAST, calendar="real", seed=0, **offsets):
    """`p__f` sets the speed, `p__u` and `p__v` the direction, and `temp` nothing."""
    days = len(Daily(years, calendar, {}))
    noise = np.random.default_rng(seed).normal(size=(4, days))
    names = ("p__f", "p__u", "p__v", "temp")
    columns = {key: row + offsets.get(key, 0) for key, row in zip(names, noise, strict=True)}
    return Run(name, Daily(years, calendar, columns))


@cache
def daily():
    days = predictors().days
    speed = MEAN + SLOPE * days["p__f"] + np.random.default_rng(9).normal(0, NOISE, len(days))
    return Means("day", days.real_days()[0], speed.clip(0.1))


@cache
def readings():
    """Mostly from the west."""
    days, means = predictors().days, daily()
    time = means.start.astype("datetime64[s]")[:, None] + 6 * 3600 * np.arange(4)
    direction = np.degrees(np.arctan2(-(1 + days["p__u"]), -days["p__v"])) % 360
    return Record.of(time.ravel(), np.outer(means.speed, COURSE).ravel(), direction.repeat(4))


def write_set(folder, run, prefix="ncep"):
    folder.mkdir(parents=True, exist_ok=True)
    for code, values in run.days.columns.items():
        (folder / f"{prefix}{code}gl.dat").write_text("\n".join(f"{v:.4f}" for v in values))
    return folder


def wind_csv(years, factor=1.0):
    dates, _ = Daily(years, "real", {}).real_days()
    speeds = factor * 8 * np.random.default_rng(3).weibull(2, len(dates))
    return "date,sfcWind\n" + "".join(f"{d},{v:.4f}\n" for d, v in zip(dates, speeds, strict=True))
