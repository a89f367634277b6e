"""An observed climate in WAsP's .tab layout, and its sector fits."""

import re
from dataclasses import dataclass, replace

import numpy as np

from analysis.atlas.climate import Climate, centres
from analysis.atlas.text import Row, numbers_in, title_and_rows
from analysis.wind import estimators, weibull
from analysis.wind.counts import Counts
from stations.messages import Message, Refusal, message
from stations.records import Floats

MOST_SECTORS = 72
FASTEST = 150  # m/s, for a bin's edge
SUM_TOLERANCE = 0.05  # rounding never spoils a column's sum by more


@dataclass(frozen=True)
class Histogram:
    title: str
    north: float  # a latitude, or a northing
    east: float
    height: float
    offset: float  # degrees from north to the centre of the first sector
    frequency: Floats  # [sector], summing to 1
    edges: Floats  # [bin], the upper ones; the first bin starts at 0
    shares: Floats  # [sector, bin], summing to 1 within a sector that has any

    @property
    def is_projected(self) -> bool:
        return abs(self.north) > 90 or abs(self.east) > 360

    @property
    def crs(self) -> str:
        """The coordinate system that the title names, if any."""
        named = re.search(r"EPSG:\s*(\d+)", self.title, re.IGNORECASE)
        return f"EPSG:{named[1]}" if named else ""

    @property
    def counts(self) -> Counts:
        widths = np.diff(self.edges, prepend=0)
        return Counts(self.edges - widths / 2, widths, self.shares)

    @property
    def mean_speed(self) -> float:
        return float(self.frequency @ self.shares @ self.counts.speeds)

    def fitted(self) -> tuple[Climate, list[Message]]:
        """Each sector's law keeps its power and its share above the mean. Names any that cannot."""
        shape, scale = estimators.wind_atlas(self.counts)
        unfitted = np.isnan(shape) & (self.frequency > 0)
        together = replace(self.counts, weights=self.frequency @ self.shares)
        shape = np.where(unfitted, np.nan_to_num(estimators.wind_atlas(together)[0], nan=2), shape)
        scale = np.cbrt(self.counts.moment(3) / weibull.moment(shape, 1, 3))
        warnings = [
            message(
                "No Weibull law fits the sector of %(direction)g°. It keeps its power, and takes "
                "the shape of all directions.",
                direction=float((direction + self.offset) % 360),
            )
            for direction in centres(len(shape))[unfitted]
        ]
        return Climate(self.frequency, scale, shape).regrouped(self.offset, len(shape)), warnings


def parse_tab(text: str) -> Histogram:
    title, rows = title_and_rows(text)
    if len(rows) < 5 or len(rows[0][1]) != 3 or len(rows[1][1]) not in (3, 4):
        raise Refusal(
            "This is not a WAsP .tab file. That has a title; then latitude, longitude and height; "
            "the number of sectors, a speed factor and a direction offset; the sectors' "
            "frequencies; and a line for each speed bin."
        )
    north, east, height = numbers_in(rows[0])
    sectors, factor, offset, *variant = numbers_in(rows[1])
    if any(variant):
        raise Refusal(
            "Line %(line)d has a fourth number, which marks another kind of .tab file. Export it "
            "with frequencies in per mille of each sector.",
            line=rows[1][0],
        )
    if not (sectors % 1 == 0 and 1 <= sectors <= MOST_SECTORS and factor > 0):
        raise Refusal(
            "Line %(line)d must give from 1 to %(most)d sectors and a speed factor above 0.",
            line=rows[1][0],
            most=MOST_SECTORS,
        )
    frequency = _amounts(rows[2], int(sectors))
    table = np.array([_amounts(row, int(sectors) + 1) for row in rows[3:]])
    edges, shares = factor * table[:, 0], table[:, 1:].T
    if edges[0] == 0 and not shares[:, 0].any():
        edges, shares = edges[1:], shares[:, 1:]
    if (np.diff(edges, prepend=0) <= 0).any() or edges[-1] > FASTEST:
        raise Refusal(
            "The speed bins' upper edges must rise from above 0 to at most %(fastest)d m/s. Check "
            "the first column and the speed factor.",
            fastest=FASTEST,
        )
    totals = shares.sum(axis=1)
    _check_totals(frequency, totals)
    shares = shares / np.where(totals > 0, totals, 1)[:, None]
    return Histogram(title, north, east, height, offset, frequency / frequency.sum(), edges, shares)


def _amounts(row: Row, count: int) -> Floats:
    values = np.array(numbers_in(row))
    if len(values) != count or (values < 0).any():
        raise Refusal(
            "Line %(line)d must have %(count)d numbers, none of them negative. Check that the "
            "file is whole.",
            line=row[0],
            count=count,
        )
    return values


def _check_totals(frequency: Floats, totals: Floats) -> None:
    used = totals[frequency > 0]
    if not len(used) or not used.all():
        raise Refusal(
            "A sector has a frequency but no speeds, or no sector has any wind. Export the file "
            "again."
        )
    # Columns in per mille that fall short have lost their fastest bins, and with them the power.
    if 500 < used.max() < 1000 * (1 + SUM_TOLERANCE) and used.min() < 1000 * (1 - SUM_TOLERANCE):
        raise Refusal(
            "A sector's column sums to %(total).0f per mille instead of 1000. The file seems cut "
            "short: copy or export it again.",
            total=float(used.min()),
        )
