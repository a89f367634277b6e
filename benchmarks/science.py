"""The fits, beside other libraries'. Both sides start from the readings."""

import numpy as np
import pandas as pd
from scipy.stats import weibull_min

from analysis.fitting import estimators
from analysis.fitting.counts import Columns
from analysis.wind.directions import Bearings, sector_fits
from analysis.wind.slices import Slicer
from analysis.wind.timing import Timing
from benchmarks import measure, synthetic
from benchmarks.measure import seconds, typical


def likelihood() -> None:
    record = synthetic.record(0)
    record = record[record.speed < 50]

    def ours() -> np.ndarray:
        slicer = Slicer(Timing(record.time), balanced=False)
        counts = slicer.counts(Columns.of(record.speed))
        return estimators.fit("maximum_likelihood", counts.windy)[0]

    frame = pd.DataFrame({"speed": record.speed}, pd.DatetimeIndex(record.time))[record.speed > 0]
    year, month = frame.index.year, frame.index.month
    groupings = (year * 0, month % 12 // 3, month, year, year * 12 + month)
    slices = [rows.to_numpy() for keys in groupings for _, rows in frame.speed.groupby(keys)]
    shapes: list[float] = []
    loop = seconds(
        lambda: shapes.extend(weibull_min.fit(s, floc=0)[0] for s in slices if len(s) >= 20)
    )
    assert np.allclose(ours()[np.isfinite(ours())], shapes, rtol=1e-3)
    measure.faster(
        f"Likelihood fits of {len(shapes)} slices",
        typical(ours, 21),
        loop,
        "a loop over SciPy",
        100,
    )


def sectors() -> None:
    import windkit  # in the `bench` extra

    record = synthetic.record(0)
    record = record[(record.speed < 30) & (record.speed > 0)]

    def ours() -> np.ndarray:
        columns, everything = Columns.of(record.speed), np.zeros(len(record), int)
        by_sector = Bearings.of(record.direction).count(
            columns, everything, 1, np.ones(len(record))
        )
        return sector_fits(columns.counts(columns.count()), by_sector)[1][0]

    frame = pd.DataFrame(
        {"ws": record.speed, "wd": record.direction % 360}, pd.DatetimeIndex(record.time)
    )
    series = windkit.tswc_from_dataframe(frame, 60, 27, 4326, height_to_columns={10: ("ws", "wd")})

    def theirs() -> np.ndarray:
        return windkit.weibull_fit(windkit.bwc_from_tswc(series, n_sectors=12))["A"].to_numpy()

    assert np.allclose(ours(), theirs().ravel(), rtol=0.05)
    measure.faster(
        "Binning and fitting 12 sectors", typical(ours, 21), typical(theirs), "windkit", 1
    )
