"""The tables of the five provincial studies, recomputed. Each function takes their folder."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.files import read_stations
from analysis.fitting import weibull
from analysis.wind import heights
from analysis.wind.extremes import rare_speeds
from analysis.wind.pipeline import assess
from analysis.wind.profiles import PROFILES
from analysis.wind.results import Assessment, Indicators
from scripts.validation.comparison import Comparison, comparison_table
from stations.readers.types import ReadingOptions

Comparisons = Iterator[Comparison]
FORMULAS = {
    "most_probable": weibull.most_probable_speed,
    "max_energy": weibull.max_energy_speed,
    "weibull_mean": weibull.mean,
    "power_density": weibull.power_density,
}


def marvast(folder: Path) -> Comparisons:
    low, high = _at_10_and_50(_assess_table(folder / "marvast_frequencies.csv", "yazd"))
    yield Comparison("Marvast, `yazd`: k", low.k, 2.5814, 0.002)
    yield Comparison("c", low.c, 6.9625, 0.002)
    yield Comparison("wind-existence hours", high.existence_hours, 4457.1, 0.002)
    yield Comparison("W/m² at 50 m", high.power_density, 444.9, 0.002)
    yield Comparison("operating hours at 50 m", high.operating_hours, 4190, 0.002)
    low, high = _at_10_and_50(_assess_table(folder / "marvast_frequencies.csv", "recommended"))
    yield Comparison("Marvast, `recommended` †: W/m² at 10 m", low.power_density, 57.8, 0.01)
    yield Comparison("W/m² at 50 m", high.power_density, 115.2, 0.01)
    # Of 14,857 windy readings, the 15 of 1 m/s and 88% of the 110 of 2 m/s stay under 3 m/s at
    # 50 m, and 5 pass 25 m/s. Each of the other 14,740 stands for 0.3 hours a year.
    yield Comparison("operating hours at 50 m", high.operating_hours, 4422, 0.001)


def marvast_indicators(folder: Path) -> Comparisons:
    rows = pd.read_csv(folder / "marvast_indicators.csv")
    yield from _from_k_and_c("Marvast indicators", rows, 0.0001)
    low, high = (rows[(rows.period == "all") & (rows.height == z)].iloc[0] for z in (10, 50))
    carried = float(heights.power_law(low.k, low.c, 10, 50)[1])
    yield Comparison("c at 50 m by the 1/7 law", carried, high.c, 0.0001)


def zahedan(folder: Path) -> Comparisons:
    low, _ = _at_10_and_50(_assess_table(folder / "zahedan_frequencies.csv", "sistan"))
    yield Comparison("Zahedan, `sistan`: k", low.k, 1.949, 0.006)
    yield Comparison("c", low.c, 4.603, 0.006)
    yield Comparison("wind-existence hours", low.existence_hours, 7045.8, 0.006)
    seen = _assess_table(folder / "zahedan_frequencies.csv", "sistan").observed
    yield Comparison("windy share above 3 m/s", seen.windy_share_above_cut_in or 0, 0.488, 0.006)


def zahedan_indicators(folder: Path) -> Comparisons:
    rows = pd.read_csv(folder / "zahedan_indicators.csv")
    yield from _from_k_and_c("Zahedan indicators", rows, 0.008)
    hours = np.where(rows.period.str.startswith("month"), 720, 8760)
    energy = weibull.energy_density(weibull.power_density(rows.k, rows.c), hours)
    yield Comparison.worst_of("energy density", energy, rows.energy_density, 0.008)


def zahedan_trend(folder: Path) -> Comparisons:
    options = ReadingOptions(unit="m/s")
    (station,) = read_stations([folder / "zahedan_monthly_means.csv"], options).values()
    trend = assess(station.measurements).trend
    yield Comparison("Zahedan, annual means †: S", getattr(trend, "s", 0), 27, 0.001)
    for name, label, theirs in (
        ("z", "Z", 2.326),
        ("tau", "τ", 0.6),
        ("sen_slope", "Sen's slope", 0.0431),
    ):
        yield Comparison(label, getattr(trend, name), theirs, 0.001)


def sistan_stations(folder: Path) -> Comparisons:
    yield from _from_k_and_c("Sistan stations", pd.read_csv(folder / "sistan_stations.csv"), 0.001)


def east_azerbaijan(folder: Path) -> Comparisons:
    rows = pd.read_csv(folder / "east_azerbaijan_heights.csv")
    for height in (20, 40):
        carried = heights.justus_mikhail(rows.k10.to_numpy(), rows.c10.to_numpy(), 10, height)
        for name, ours in zip("kc", carried, strict=True):
            what = f"East Azerbaijan, {name} at {height} m"
            yield Comparison.worst_of(what, ours, rows[f"{name}{height}"], 0.02, relative=False)
    for period, theirs in {10: 11.0, 25: 13.69, 50: 15.55, 100: 17.31}.items():
        ours = rare_speeds(1.52, 6.37)[period]
        yield Comparison(f"Jolfa in July, c·(ln {period})^(1/k)", ours, theirs, 0.01)


def kermanshah(folder: Path) -> Comparisons:
    # Its power densities are sums over sectors, and do not follow from its k and c.
    rows = pd.read_csv(folder / "kermanshah_atlas_40m.csv").drop(columns="power_density")
    yield from _from_k_and_c("Kermanshah at 40 m", rows, 0.05, relative=False)


def ardabil(folder: Path) -> Comparisons:
    """No tolerance is stated, so the limits are one unit of the last printed digit."""
    for k, c, power, share in ((2.21, 8.41, 440.3, 0.82), (1.93, 8.35, 492.8, 0.78)):
        what = f"Ardabil, k {k} and c {c}: W/m²"
        yield Comparison(what, weibull.power_density(k, c), power, 0.1, relative=False)
        between = weibull.share_between(k, c, 4, 25)
        yield Comparison("share from 4 to 25 m/s", between, share, 0.01, relative=False)
    for name, theirs in (("max_energy", 11.26), ("most_probable", 6.41)):
        what = f"Ardabil, k 2.21: {name.replace('_', ' ')} speed"
        yield Comparison(what, FORMULAS[name](2.21, 8.41), theirs, 0.01, relative=False)


TABLES = [
    marvast,
    marvast_indicators,
    zahedan,
    zahedan_indicators,
    zahedan_trend,
    sistan_stations,
    east_azerbaijan,
    kermanshah,
    ardabil,
]


def section(shared: Path) -> str:
    rows = comparison_table(one for check in TABLES for one in check(shared / "published"))
    return f"""## The five provincial studies

Windsite has profiles that reproduce the methods of these five studies:

- East Azerbaijan: Jahanbakhsh, Dinpashoh, Rezaei Banafsheh and Esmaeilpour, for 1987–2009.
- Yazd: Omidvar and Dehghan Tarzjani (2012), Geographical Research Quarterly 27(2).
- Sistan and Baluchestan: Kahkhamoghadam and Delbari, for 2005–2014.
- Kermanshah: Rafati and Karimi (2021), Geography and Environmental Sustainability 11(1).
- Ardabil: Salahi and Behrouzi, for 2021–2040 under RCP4.5.

The table compares each study's figures with those that Windsite calculates from the study's own \
inputs, all at an air
density of 1.225 kg/m³. A row that names no place continues the case above it. "Worst of 14" \
means that 14 values were
compared, and the row shows the one that agrees least. † marks a reference figure that the study \
does not print, and
that was recomputed independently from one of its tables.

{rows}

Marvast shows why the profiles give different results. Half of its hours are calm. The study \
assesses only the windy
half, and uses a fit that overestimates the power. It therefore finds a good site, with nearly \
four times the real power
density.

Under `recommended`, Marvast's operating hours are counted directly from its frequency table. A \
Weibull distribution
fitted with the `wind_atlas` estimator would give only about 3,670 hours, although 99% of the \
4,457 windy hours reach 3
m/s at 50 m.

Windsite differs from the printed studies where they cannot be right:

- The East Azerbaijan study's formulas have the constant 0.0381 where its own tables use 0.0881, \
and 3.67 where the
  usual value is 3.69. They also invert the energy pattern factor, and omit 1/n from the \
maximum-likelihood formula for
  c.
- The printed c for Zabol, 6.531, would make the mean speed of its windy hours lower than the \
printed mean of all its
  hours, calms included.
- The figure that the Sistan study gives as the share of speeds from 3 to 25 m/s at 10 m is the \
observed share of windy
  readings above 3 m/s. It is not the share under the Weibull distribution. Windsite gives both."""


def _assess_table(path: Path, profile: str) -> Assessment:
    options = ReadingOptions(unit="m/s", years=10, interval=3)
    (station,) = read_stations([path], options).values()
    return assess(station.measurements, profile=PROFILES[profile])


def _at_10_and_50(assessment: Assessment) -> tuple[Indicators, Indicators]:
    rows = {row.height: row for row in assessment.whole.heights} if assessment.whole else {}
    return rows[10], rows[50]


def _from_k_and_c(
    name: str, rows: pd.DataFrame, limit: float, relative: bool = True
) -> Comparisons:
    for column, formula in FORMULAS.items():
        if column in rows:
            what = f"{name}: {column.replace('_', ' ')}"
            yield Comparison.worst_of(what, formula(rows.k, rows.c), rows[column], limit, relative)
