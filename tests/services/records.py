"""A made-up record: three-hourly readings for the thirteen months up to April 2024."""

import numpy as np

TIMES = np.arange("2023-04-01T00:00", "2024-05-01T00:00", 180, dtype="datetime64[m]")
_random = np.random.default_rng(4)
SPEEDS = np.round(5 * _random.weibull(2, len(TIMES)))
DIRECTIONS = 10 * _random.integers(1, 37, len(TIMES))
COUNT = len(TIMES)


def csv_for(code, rows=slice(None)):
    lines = [
        f"{code},{time}Z,{speed},{direction}"
        for time, speed, direction in zip(TIMES[rows], SPEEDS[rows], DIRECTIONS[rows], strict=True)
    ]
    return "\n".join(["station,time,speed (m/s),direction", *lines, ""]).encode()
