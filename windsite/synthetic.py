"""Made-up stations and a made-up mast, for the demo."""

from dataclasses import dataclass
from datetime import date
from math import gamma

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import ndtr
from scipy.stats import rankdata

from stations.records import Floats, Record, Times

STEP = np.timedelta64(3, "h")
PERSISTENCE = 0.8  # the correlation of one reading's weather with the next
LEAST_CALM = 0.05
TYPING_ERRORS, MISTYPED_SPEED = 6, 48.0
OUTAGE = 400  # readings
HEIGHTS = (80, 60, 40)
BOOMS = {"N": 0, "S": 180}
SHEAR, SHADOW_LOSS, SPEED_UP = 0.16, 0.15, 1.15


@dataclass(frozen=True)
class Climate:
    name: str
    name_fa: str
    latitude: float
    longitude: float
    elevation: float
    # At 10 m: the Weibull distribution of the windy hours, and the mean over all hours.
    k: float
    c: float
    mean_speed: float
    # Invented: the windiest day of the year, how strong the seasons are, and the usual direction.
    peak_day: int
    seasons: float
    direction: float

    @property
    def calm_share(self) -> float:
        return max(1 - self.mean_speed / (self.c * gamma(1 + 1 / self.k)), LEAST_CALM)


# k, c and the means are Kahkhamoghadam and Delbari's, for Sistan and Baluchestan in 2005–2014.
SISTAN = (
    Climate("Iranshahr", "ایرانشهر", 27.23, 60.72, 591, 2.017, 3.680, 2.535, 190, 0.4, 200),
    Climate("Chabahar", "چابهار", 25.28, 60.65, 8, 2.092, 3.819, 2.532, 205, 0.5, 150),
    Climate("Khash", "خاش", 28.22, 61.19, 1394, 1.991, 4.271, 2.453, 80, 0.3, 300),
    Climate("Saravan", "سراوان", 27.39, 62.32, 1182, 2.133, 4.330, 2.829, 170, 0.3, 310),
    Climate("Zabol", "زابل", 31.09, 61.54, 489, 1.797, 6.531, 6.144, 200, 0.9, 335),
    Climate("Zahedan", "زاهدان", 29.47, 60.90, 1370, 1.949, 4.603, 3.255, 60, 0.3, 20),
    Climate("Zahak", "زهک", 30.90, 61.68, 495, 1.729, 6.070, 4.985, 200, 0.8, 330),
    Climate("Konarak", "کنارک", 25.44, 60.37, 30, 2.131, 5.097, 2.887, 150, 0.4, 220),
)


def draw_record(climate: Climate, first_year: int, last_day: date, seed: int) -> Record:
    """Three-hourly readings, with one outage and a few typing errors for the checks to find."""
    random = np.random.default_rng(seed)
    time = np.arange(np.datetime64(f"{first_year}-01-01T00"), np.datetime64(last_day) + 1, STEP)
    windiness = _windiness(climate, time, random)
    # Ranks keep the seasons and the spells, while the speeds follow the distribution exactly.
    share = (rankdata(windiness) - 0.5) / len(time)
    windy_share = np.maximum(share - climate.calm_share, 0) / (1 - climate.calm_share)
    speed = (climate.c * (-np.log1p(-windy_share)) ** (1 / climate.k)).round(1)

    bearing = np.degrees(random.vonmises(0, 0.5 + 4 * share**2)) + climate.direction
    direction = np.where(speed > 0, (bearing.round(-1) - 10) % 360 + 10, np.nan)
    speed[random.choice(np.flatnonzero(speed > 0), TYPING_ERRORS)] = MISTYPED_SPEED
    kept = np.ones(len(time), bool)
    start = random.integers(len(time) // 2)
    kept[start : start + OUTAGE] = False
    return Record.of(time, speed, direction)[kept]


def _windiness(climate: Climate, time: Times, random: np.random.Generator) -> Floats:
    hours = (time - time.astype("datetime64[Y]")) / np.timedelta64(1, "h")
    season = climate.seasons * np.cos(2 * np.pi * (hours / 24 - climate.peak_day) / 365.25)
    afternoon = 0.5 * np.cos(2 * np.pi * (hours + climate.longitude / 15 - 15) / 24)
    # Half of the weather is the same at every station.
    shocks = random.normal(size=len(time)) + np.random.default_rng(0).normal(size=len(time))
    weather = lfilter([np.sqrt((1 - PERSISTENCE**2) / 2)], [1, -PERSISTENCE], shocks)
    return season + afternoon + weather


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
