"""The pipeline on real readings: against the studies, and against the readings themselves."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.files import read_stations
from analysis.turbines.catalogue import built_in
from analysis.wind.inputs import Site
from analysis.wind.pipeline import assess
from analysis.wind.profiles import PROFILES
from analysis.wind.results import Assessment, Period
from scripts.validation.comparison import Comparison, comparison_table
from scripts.validation.counting import PlainCount
from scripts.validation.markdown import table
from stations.readers.types import ReadingOptions
from stations.records import Record

Records = Mapping[str, Record]
SISTAN_STUDY = {
    "ZAHEDAN": (1.949, 4.603, 3.255),
    "IRANSHAHR": (2.017, 3.680, 2.535),
    "SARAVAN": (2.133, 4.330, 2.829),
}
NEAR_TABRIZ = ("AHAR", "MARAGHEH", "SARAB", "MEYANEH")
DAYTIME_HOURS = (3, 6, 9, 12, 15)  # UTC, of a supplementary station


@cache
def iran(shared: Path, folder: str = "observations") -> Records:
    """The checked records, by the names that the files use. "drifting" has six more."""
    files = sorted((shared / "data/iran" / folder).glob("*.gz"))
    found = {name: one.measurements for name, one in read_stations(files, ReadingOptions()).items()}
    return {name: record for name, record in found.items() if isinstance(record, Record)}


def studies(records: Records) -> Iterator[Comparison]:
    profile = PROFILES["sistan"].within(date(2005, 1, 1), date(2014, 12, 31))
    for name, (k, c, mean) in SISTAN_STUDY.items():
        whole = _whole(assess(records[name], profile=profile))
        yield Comparison(f"{name.title()}, 2005–2014: k", whole.k or 0, k, 0.02)
        yield Comparison("c", whole.c or 0, c, 0.01)
        yield Comparison("mean speed", whole.mean_speed or 0, mean, 0.01)
    profile = PROFILES["kermanshah"].within(date(2009, 1, 1), date(2013, 12, 31))
    calm = assess(records["KERMANSHAH"], profile=profile).observed.calm_share or 0
    yield Comparison("Kermanshah, 2009–2013: calm share", calm, 0.29, 0.01, relative=False)


@cache
def elevations(shared: Path) -> dict[str, float]:
    """By the names that the files use."""
    listed = pd.concat(map(pd.read_csv, sorted((shared / "data/iran").rglob("stations.csv"))))
    return dict(zip(listed.aliases, listed.elevation, strict=True))


def counted(record: Record, elevation: float) -> dict[str, list[Comparison]]:
    """The recommended profile's figures beside a plain count, by kind."""
    result = assess(record, Site(elevation=elevation), turbines=built_in())
    plain = PlainCount.of(in_base_period(record, result), elevation)
    found = {
        f"{name.replace('_', ' ').capitalize()} at 50 m": [
            Comparison(name, getattr(result.verdict, name), getattr(plain, name)(50), 0.01)
        ]
        for name in ("mean_speed", "power_density", "operating_hours")
    }
    gross = {one.turbine: one.gross_energy for one in result.yields}
    found["Gross yield"] = [
        Comparison(curve.name, gross[curve.name], plain.gross_energy(curve), 0.02)
        for curve in built_in()
    ]
    return found


def in_base_period(record: Record, result: Assessment) -> Record:
    assert result.base_period
    return record[record.time >= np.datetime64(result.base_period.first)]


def worst_counted(shared: Path) -> Iterator[Comparison]:
    """Of each kind, over all stations and turbines."""
    by_station = {
        name: counted(one, elevations(shared)[name]) for name, one in iran(shared).items()
    }
    for kind in by_station["ZABOL"]:
        found = ((name, one) for name, kinds in by_station.items() for one in kinds[kind])
        name, worst = max(found, key=lambda each: abs(each[1].error))
        yield replace(worst, what=f"{kind}, {name.title()}")


def night_trial(records: Records) -> dict[str, Assessment]:
    """Tabriz whole, with its nights removed, and then corrected from its neighbours."""
    tabriz = records["TABRIZ"]
    by_day = tabriz[np.isin(tabriz.time.astype("datetime64[h]").astype(int) % 24, DAYTIME_HOURS)]
    neighbours = {name: records[name] for name in NEAR_TABRIZ}
    return {
        "true": assess(tabriz),
        "uncorrected": assess(by_day),
        "corrected": assess(by_day, neighbours=lambda: neighbours),
    }


def night_errors(trial: Mapping[str, Assessment], which: str) -> tuple[float, float]:
    """In mean speed and in power density."""
    true, other = _whole(trial["true"]), _whole(trial[which])
    mean, power = (
        getattr(other, name) / getattr(true, name) - 1 for name in ("mean_speed", "power_density")
    )
    return mean, power


def section(shared: Path) -> str:
    records = iran(shared)
    trial = night_trial(records)
    night = [
        (which.capitalize(), *(f"{error:+.1%}" for error in night_errors(trial, which)))
        for which in ("uncorrected", "corrected")
    ]
    donor = getattr(trial["corrected"].night_correction, "donor", "").title()
    steps = [
        (step.last_month_before, f"{step.ratio:.2f}", f"{step.statistic:.1f}", step.verdict)
        for step in assess(records["ZABOL"]).steps
    ]
    return f"""## From raw readings

These comparisons start from the readings instead of the studies' tables. The readings are the \
SYNOP reports of 18
Iranian stations from 2000 to May 2024, as decoded by meteomanz.com. This copy of the data is \
independent of the copies
that the studies used.

{comparison_table(studies(records))}

### Against a plain count

This table compares the `recommended` profile with a separate, direct calculation in NumPy. That \
calculation sums over
the base period's readings that passed the quality checks. It gives each reading its own air \
density, and spreads each
speed over the interval that it was rounded to. Each row shows the station, out of the 18, that \
agrees least. The row
for the yield, in MWh a year, shows the worst case among all the stations and all the turbines \
in the catalogue.

{comparison_table(worst_counted(shared), "Counted")}

### The night-time correction

To test the [correction for missing nights](methods.md#missing-nights), Tabriz was assessed from \
only its readings of 03
to 15 UTC, and the result was compared with that of its complete record. Of four neighbouring \
stations, the method chose
{donor} as the source of the correction.

{table(["", "Error in mean speed", "Error in power density"], night)}

### Zabol's steps

Zabol's annual mean speed falls to about 5.4 m/s from 2009 to 2017, and then recovers. When the
[PMFred test](checks.md#steps) for steps (sudden changes in a record) is run on the monthly \
means, it finds the rise but
mistakes the fall for a trend. When it is run on their logarithms, it finds both.

{table(["Last month before", "Ratio", "Statistic", "Verdict"], steps)}"""


def _whole(assessment: Assessment) -> Period:
    return assessment.whole or Period("all", None, None, None)
