"""The survey sees only the start of a long table. This checks that the rest bears it out."""

from collections import Counter
from collections.abc import Collection

import numpy as np
import pandas as pd

from stations.readers.files.cells import Cells, each_distinct
from stations.readers.files.numbers import parse_number
from stations.readers.files.text import excerpt
from stations.readers.times.clocks import parse_clock
from stations.readers.times.date_order import decide_order
from stations.readers.times.dates import date_parts, parse_date
from stations.readers.times.stamps import Stamps
from stations.readers.types import ReadingOptions
from stations.readers.wind.conventions import MOST_DATES, UTC_ASSUMED, Conventions
from stations.readers.wind.directions import direction_codes, is_in_tens, unread_directions
from stations.readers.wind.layout import Layout
from windsite.core.messages import Refusal, message

ROUNDING = 0.55  # m/s: two reports of one wind, one in knots and one in m/s, differ by less
CLASHING_SHARE = 0.25  # of a chunk's rows: more than corrections and second reports account for
FEWEST_CLASHES = 10


class Drift:
    """Is shown each chunk in turn, and refuses a table that changes its ways."""

    def __init__(self, layout: Layout, conventions: Conventions, options: ReadingOptions) -> None:
        self.layout, self.found, self.options = layout, conventions, options
        self.dates: set[str] = set()
        self.all_kept = True
        self.unread: Counter[str] = Counter()  # directions
        self.first_rows: pd.DataFrame | None = None

    def see(self, cells: Cells, stamps: Stamps, rows: pd.DataFrame, kept: np.ndarray) -> None:
        """`rows` are those of the chunk that were `kept` as readings."""
        self.all_kept &= bool(kept.all())
        if len(self.dates) < MOST_DATES and not self.found.style.count:
            self.dates.update(stamps.dates.unique().to_pylist())
        if "clock" in cells and "minute" not in cells and self.found.style.clock != "fraction":
            self._check_clocks(stamps)
        if "direction" in cells and not np.isnan(self.found.direction_scale):
            windy = cells["direction"].filter(kept).filter(rows.speed.to_numpy() > 0)
            self.unread.update(unread_directions(windy))
            if not (self.layout.direction_scale or self.options.direction_unit):
                self._check_directions(direction_codes(cells))
        if self.found.kind == "readings" and not (self.layout.zone or self.options.timezone):
            self._note_missing_zones(stamps.clocks.filter(kept).unique().to_pylist())
        if self.layout.format == "table":  # archives do hold several reports for one time
            self._check_clashes(rows.loc[rows.speed.notna(), ["station", "time", "speed"]])

    def finish(self) -> None:
        if self.unread:
            self.layout.notes.append(
                message(
                    "Directions that cannot be read, such as “%(text)s”, and were left out: "
                    "%(count)d.",
                    text=excerpt(self.unread.most_common(1)[0][0], 40),
                    count=self.unread.total(),
                )
            )
        order = self.found.style.order
        if not self.found.order_is_inferred or (self.found.order_is_shown and self.all_kept):
            return
        turnable = [text for text in self.dates if (p := date_parts(text)) and len(p[0]) < 4]
        if turnable and not (self.found.order_is_shown and _all_read(turnable, order)):
            timed = self.found.kind == "readings"
            if (whole := decide_order(self.dates, self.layout.usual_order, timed).order) != order:
                raise Refusal(
                    "The dates change their form part of the way down, at “%(date)s”. "
                    "Give --date-order %(order)s.",
                    date=min(turnable),
                    order=whole,
                )

    def _check_clocks(self, stamps: Stamps) -> None:
        """A bare 12 is noon among hours, and 00:12 among times such as 1230."""
        numbers = each_distinct(stamps.clocks, parse_number)
        packed = self.found.style.clock == "packed"
        if not ((numbers > 0) & (numbers < 60)).any() or not (packed or (numbers >= 100).any()):
            return
        days = stamps.dates.dictionary_encode().indices.to_numpy()
        ends = pd.Series(np.where(numbers > 0, numbers, np.nan)).groupby(days).agg(["min", "max"])
        contrary = ends["max"] <= 24 if packed else (ends["min"] < 60) & (ends["max"] >= 100)
        if contrary.sum() >= 3:
            raise Refusal(
                "Some days give the time as an hour, such as 15, and some as 1500. "
                "Write them all one way."
            )

    def _check_directions(self, codes: set[float]) -> None:
        in_degrees = sum(code > 36 for code in codes) >= 5
        if in_degrees if self.found.direction_scale == 10 else is_in_tens(codes):
            raise Refusal(
                "Some directions are in degrees and some in tens of degrees. "
                "Split the file where they change."
            )

    def _note_missing_zones(self, clocks: list[str]) -> None:
        if UTC_ASSUMED in self.layout.notes or self.found.style.count == "unix":
            return
        if any(time >= 0 and np.isnan(offset) for time, offset in map(parse_clock, clocks)):
            self.layout.notes.append(UTC_ASSUMED)

    def _check_clashes(self, rows: pd.DataFrame) -> None:
        """Stations or heights that no known column tells apart would be mixed into one record."""
        keys = ["station", "time"]
        both = pd.concat([self.first_rows, rows], ignore_index=True)
        if self.first_rows is None and len(rows):
            self.first_rows = rows
        if not both.duplicated(keys).any():
            return
        apart = (both.speed - both.groupby(keys).speed.transform("first")).abs().tail(len(rows))
        clashes = rows[(apart > ROUNDING).to_numpy()]
        if len(clashes) >= max(FEWEST_CLASHES, CLASHING_SHARE * len(rows)):
            raise Refusal(
                "Many times, such as %(time)s, have several different speeds. Head the stations' "
                "column “station”, or keep one height and one quantity to a file.",
                time=clashes.time.iloc[0].strftime("%Y-%m-%d %H:%M"),
            )


def _all_read(dates: Collection[str], order: str) -> bool:
    return all(parse_date(text, order) for text in dates)
