"""An observed climate in WAsP's .tab layout, and its sector fits."""

import re
from dataclasses import dataclass, replace

import numpy as np

from analysis.atlas.climate import Climate, centres
from analysis.fitting import estimators, weibull
from analysis.fitting.counts import Counts
from stations.readers.formats.tab import Tab, parse_tab
from windsite.core.messages import Message, message


@dataclass(frozen=True)
class Histogram(Tab):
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
        """Each sector's fit keeps its power and its share above the mean. Names any that cannot."""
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


def parse_histogram(text: str) -> Histogram:
    """From the text of a [WAsP] .tab file."""
    return Histogram(**vars(parse_tab(text)))
