"""A made-up mast for the demo, with a tower's shadow, a frost and a dead cup; and its reference."""

from datetime import date

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import ndtr

from stations.records import Floats

HEIGHTS = (80, 60, 40)
BOOMS = {"N": 0, "S": 180}
SHEAR, SHADOW_LOSS, SPEED_UP = 0.16, 0.15, 1.15


def draw_reference(first_year: int, last_day: date, seed: int) -> pd.DataFrame:
    """Hourly at 50 m, as a reanalysis gives it, with a windy summer."""
    random = np.random.default_rng(seed)
    time = pd.date_range(str(first_year), f"{last_day} 23:00", freq="h", unit="s")
    summer = np.cos(2 * np.pi * (time.day_of_year.to_numpy() - 200) / 365.25)
    by_year = random.normal(1, 0.04, len(set(time.year)))[time.year - first_year]
    rarity = -np.log(ndtr(-_weather(len(time), 0.97, random)))
    columns = {
        "speed 50 m (m/s)": ((7 + 2 * summer) * by_year * np.sqrt(rarity)).round(2),
        "direction": (335 + 85 * _weather(len(time), 0.97, random)).round() % 360,
        "temperature (C)": (20 + 13 * summer + 5 * _weather(len(time), 0.95, random)).round(1),
    }
    return pd.DataFrame({"time (UTC)": time, **columns})


def draw_mast(reference: pd.DataFrame, days: int, seed: int) -> pd.DataFrame:
    """The reference's last days, every ten minutes."""
    random = np.random.default_rng(seed)
    time, *hourly = (np.repeat(reference[name].to_numpy()[-24 * days :], 6) for name in reference)
    rows, (speed, direction, warmth) = len(time), hourly
    time = time + np.arange(rows) % 6 * np.timedelta64(10, "m")
    top = np.maximum(SPEED_UP * speed + 1.3 * _weather(rows, 0.97, random), 0.3)
    direction = (direction + random.normal(0, 8, rows)) % 360
    night = np.cos(2 * np.pi * (np.arange(rows) / 144 + 1 / 12))
    table = {"time (UTC)": time}
    for height in HEIGHTS:
        free = top * (height / HEIGHTS[0]) ** (SHEAR + 0.05 * night)
        for boom, bearing in BOOMS.items():
            off_the_lee = (direction - bearing) % 360 - 180
            mean = free * (1 - SHADOW_LOSS * np.exp(-((off_the_lee / 12) ** 2)))
            name = f"Spd{height}m{boom}"
            table[name] = (mean * random.normal(1, 0.005, rows)).round(2)
            table[f"{name}Std"] = ((0.2 + 0.09 * mean) * random.lognormal(0, 0.22, rows)).round(2)
    table |= {"Dir78mS": direction.round(1), "Dir78mSStd": random.uniform(3, 9, rows).round(1)}
    mast = pd.DataFrame(table | {"T2m": warmth, "P2m": random.normal(955, 2, rows).round()})
    mast.loc[rows * 9 // 10 :, ["Spd60mS", "Spd60mSStd"]] = 0
    frost = int(np.argmin(warmth[: rows - 30]))
    mast.loc[frost : frost + 24, ["T2m", "Dir78mSStd"]] = -2, 0.2
    return mast


def _weather(steps: int, persistence: float, random: np.random.Generator) -> Floats:
    """Of mean 0 and deviation 1."""
    return lfilter([np.sqrt(1 - persistence**2)], [1, -persistence], random.normal(size=steps))
