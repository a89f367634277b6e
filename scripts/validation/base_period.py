"""Whether a station's following years bear its verdict out, and the method's own table."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from analysis.wind.inputs import Site
from analysis.wind.pipeline import assess
from analysis.wind.profiles import RECOMMENDED
from analysis.wind.results import Verdict
from scripts.validation.comparison import Comparison, comparison_table
from scripts.validation.counting import PlainCount
from scripts.validation.markdown import table
from scripts.validation.records import Records, elevations, iran
from stations.records import Record

CUTS = (2009, 2012, 2015, 2018)
HORIZON = 5  # years
FEWEST_READINGS = 2 * 365 * 4  # in those years: two years' worth of six-hourly ones
# The whole record's W/m² at 50 m, the base period's, and its first year.
TABLE = {
    "ZABOL": (806, 941, 2019),
    "ZAHEDAN": (131, 125, 2005),
    "CHAHBAHAR": (67, 95, 2021),
    "SARAKHS": (172, 274, 2020),
    "KAHNUJ": (259, 115, 2020),
    "ANZALI": (127, 50, 2021),
    "BAM": (99, 36, 2013),
    "BUSHEHR": (182, 58, 2015),
}


@dataclass(frozen=True)
class Score:
    """Errors are 100·ln(predicted / read)."""

    cuts: int
    stations: int
    bias: float
    rms: float
    whole_bias: float
    whole_rms: float
    holds: float  # the share of cuts whose 90% range holds what was read
    width: float  # the median of the range's top over its bottom


def every_station(shared: Path) -> Records:
    """All 24, without their temperatures, so that the air is the standard atmosphere's."""
    records = {**iran(shared), **iran(shared, "drifting")}
    return {name: replace(one, temperature=one.speed * np.nan) for name, one in records.items()}


def forecasts(record: Record) -> Iterator[tuple[Verdict, float]]:
    """The verdict at the anemometer from the readings up to each cut, and what was read next."""
    for year in CUTS:
        cut, end = np.datetime64(str(year + 1)), np.datetime64(str(year + 1 + HORIZON))
        later = record[(record.time >= cut) & (record.time < end) & record.usable]
        verdict = assess(record[record.time < cut], profile=RECOMMENDED.at_height(10)).verdict
        if verdict and len(later) >= FEWEST_READINGS:
            yield verdict, PlainCount.of(later, elevation=0).power_density(10)


@cache
def score(shared: Path) -> Score:
    by_station = [list(forecasts(record)) for record in every_station(shared).values()]
    power, whole, low, high, read = np.array(
        [
            (
                v.power_density,
                v.base_period.whole_record,
                v.power_density_low,
                v.power_density_high,
                r,
            )
            for found in by_station
            for v, r in found
            if v.base_period
        ]
    ).T
    errors = [100 * np.log(predicted / read) for predicted in (power, whole)]
    return Score(
        len(read),
        sum(map(bool, by_station)),
        *(float(x) for each in errors for x in (each.mean(), np.sqrt(np.mean(each**2)))),
        holds=float(np.mean((low <= read) & (read <= high))),
        width=float(np.median(high / low)),
    )


def tabulated(shared: Path) -> Iterator[Comparison]:
    records = every_station(shared)
    for name, (whole, recent, year) in TABLE.items():
        verdict = assess(records[name], Site(elevation=elevations(shared)[name])).verdict
        assert verdict and verdict.base_period
        base = verdict.base_period
        years = f"from {base.first[:4]}" + ("" if base.first[:4] == str(year) else f", not {year}")
        yield Comparison(f"{name.title()}, base period {years}", verdict.power_density, recent, 0.1)
        yield Comparison("whole record", base.whole_record, whole, 0.1)


def section(shared: Path) -> str:
    found = score(shared)
    ranges = f"{found.holds:.0%}", f"×{found.width:.2f}"
    rows = [
        ("The base period", f"{found.bias:+.0f}", f"{found.rms:.0f}", *ranges),
        ("The whole record", f"{found.whole_bias:+.0f}", f"{found.whole_rms:.0f}", "", ""),
    ]
    return f"""## Do the following years bear the verdict out?

This test asks how well a verdict predicts the next five years. It uses the 18 stations above, \
and six more whose mean
speeds drift over the years. Each record is cut off at the end of 2009, 2012, 2015 and 2018. The \
verdict at the
anemometer's height, made from the readings up to the cut, is compared with the power density \
calculated directly from
the readings of the next five years.

Those five years must have at least {FEWEST_READINGS:,} readings, which leaves {found.cuts} \
cases at {found.stations} stations. Each error is 100·ln(predicted
/ measured) of the power density. The last two columns show how often the measured value lay \
within the verdict's 90%
range, and the median ratio of the top of that range to its bottom.

{table(["Predicted from", "Bias", "rms error", "The 90% range holds", "Its median width"], rows)}

To pass, the base period must give a lower root-mean-square (rms) error than the whole record. \
Its range must also
contain the measured value 85 to 98% of the time, with a median width under 3. The
[constants of the base-period rule](methods.md#the-base-period) were chosen using 79 Iranian \
stations that include
these, so this is not an independent test. It also tests only what a station will measure, which \
is not always the true
wind.

The next table compares Windsite's power density at 50 m with that from a separate \
implementation of the same rule. The
values are in W/m², for the standard atmosphere at each station's elevation. At Zahedan, \
Windsite starts the base period
in 2006 and the other implementation in 2005.

{comparison_table(tabulated(shared), "Reference")}"""
