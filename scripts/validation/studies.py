"""Each study's figures, beside what its profile makes of an independent copy of the readings."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path

import pandas as pd

from analysis.wind.pipeline import assess
from analysis.wind.profiles import PROFILES
from analysis.wind.results import Indicators
from scripts.validation.markdown import table
from scripts.validation.records import iran

SPELT = {"Chabahar": "CHAHBAHAR", "Mianeh": "MEYANEH"}  # in the files of readings
SISTAN = {
    "k": "k",
    "c": "c",
    "observed_mean": "observed_mean",
    "share_3_25": "observed_share",
    "power_density": "power_density",
}


def at_verdicts_height(shared: Path, name: str, profile: str, *years: int) -> Indicators | None:
    if (record := iran(shared).get(SPELT.get(name, name.upper()))) is None:
        return None
    period = (date(years[0], 1, 1), date(years[1], 12, 31)) if years else (None, None)
    whole = assess(record, profile=PROFILES[profile].within(*period)).whole
    return whole.assessed if whole else None


def _rows(shared: Path) -> Iterator[list[str]]:
    """Ours and then the study's, in each cell."""
    folder = shared / "published"
    for row in pd.read_csv(folder / "sistan_stations.csv").query("height == 50").to_dict("records"):
        if ours := at_verdicts_height(shared, row["station"], "sistan", 2005, 2014):
            pairs = (_pair(getattr(ours, own), row[theirs]) for theirs, own in SISTAN.items())
            yield [f"{row['station']}, 50 m, 2005–2014", *pairs]
    row = pd.read_csv(folder / "kermanshah_atlas_40m.csv").to_dict("records")[0]
    if ours := at_verdicts_height(shared, row["station"], "kermanshah", 2009, 2013):
        k, c, power = (_pair(getattr(ours, n), row[n]) for n in ("k", "c", "power_density"))
        yield [f"{row['station']}, 40 m, 2009–2013", k, c, "", "", power]
    heights = pd.read_csv(folder / "east_azerbaijan_heights.csv").query("period == 'all'")
    for row in heights.to_dict("records"):
        if ours := at_verdicts_height(shared, row["station"], "east-azerbaijan.moments"):
            pairs = (_pair(getattr(ours, name), row[f"{name}40"]) for name in "kc")
            yield [f"{row['station']}, 40 m, our whole record", *pairs, "", "", ""]


def _pair(ours: float, theirs: float) -> str:
    return " / ".join(f"{value:.{0 if theirs > 20 else 2}f}" for value in (ours, theirs))


def section(shared: Path) -> str:
    headers = ["Station", "k", "c", "Observed mean", "Share above cut-in", "W/m²"]
    return f"""## Each study's stations, the misses too

Each cell gives Windsite's figure, calculated from the raw readings, and then the study's \
figure. The table lists every
station that is both in a study and in our copy of the readings, including those that agree \
poorly. The readings include
neither Marvast nor the record that the Ardabil study prints.

{table(headers, _rows(shared))}

- Windsite's power density for Zabol is far above the study's. As explained above, the study's c \
for Zabol cannot be
  right.
- No surroundings were entered for Kermanshah in this comparison, whereas the study corrected \
for the station's shelter
  and roughness.
- The study's shares above cut-in at 50 m are too low, except for Iranshahr's. According to the \
study's own frequency
  table, 68% of Zahedan's windy readings reach 3 m/s at 10 m, and the 1/7 power law raises each \
of those to 3.8 m/s or
  more at 50 m.
- Our copy has fewer than half of Konarak's readings, and the East Azerbaijan study covers \
different years from our
  copy."""
