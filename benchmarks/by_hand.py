"""What an analyst would write: read the Iranian files, and fit every year, month and year-month."""

import sys

import pandas as pd
from scipy.stats import weibull_min

if __name__ == "__main__":
    for path in sys.argv[1:]:
        table = pd.read_csv(path, dtype=str)
        speed = pd.to_numeric(table.filter(like="Km/h").iloc[:, 0], errors="coerce") / 3.6
        day = pd.to_datetime(table["Date"], format="%d/%m/%Y", errors="coerce")
        windy = pd.DataFrame({"speed": speed, "year": day.dt.year, "month": day.dt.month})[
            speed > 0
        ]
        for keys in (["year"], ["month"], ["year", "month"]):
            for key, rows in windy.groupby(keys):
                if len(rows) >= 20:
                    print(path, key, weibull_min.fit(rows["speed"], floc=0))
