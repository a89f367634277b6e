"""Values on square cells, in metres east and north of an origin."""

from dataclasses import dataclass

import numpy as np
import scipy  # its ndimage loads only when it is used
from numpy.typing import ArrayLike

from stations.records import Floats


@dataclass(frozen=True)
class Grid:
    values: Floats  # [row, column], the first row southmost
    west: float  # the centre of the south-west cell
    south: float
    cell: float

    def coordinates(self) -> tuple[Floats, Floats]:
        """x as a row and y as a column, which broadcast to the grid."""
        rows, columns = self.values.shape
        x = self.west + self.cell * np.arange(columns, dtype=float)
        y = self.south + self.cell * np.arange(rows, dtype=float)
        return x[None, :], y[:, None]

    def at(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Bilinear between cell centres. Beyond the grid, its edge continues."""
        x, y = np.broadcast_arrays(x, y)
        where = [(y.ravel() - self.south) / self.cell, (x.ravel() - self.west) / self.cell]
        sampled = scipy.ndimage.map_coordinates(
            self.values, where, output=float, order=1, mode="nearest"
        )
        return sampled.reshape(x.shape)

    def means_around(self, x: Floats, y: Floats, east: Floats, north: Floats) -> Floats:
        """Return the mean of the cells at the offsets [group, sample] from each point, as [point,
        group].

        Points and offsets are rounded to whole cells, which makes this many times faster than
        `at`. All of them must fall on the grid.
        """
        columns = self.values.shape[1]

        def cells(dx: Floats, dy: Floats) -> np.ndarray:
            return (np.rint(dy / self.cell) * columns + np.rint(dx / self.cell)).astype(np.intp)

        points = cells(x - self.west, y - self.south)
        flat = self.values.ravel()
        means = [flat.take(group[:, None] + points).mean(axis=0) for group in cells(east, north)]
        return np.array(means, float).T


def offsets(bearing: ArrayLike, distance: ArrayLike) -> tuple[Floats, Floats]:
    """Metres east and north of what lies at a bearing in degrees and a distance."""
    angle = np.radians(bearing)
    return np.multiply(distance, np.sin(angle)), np.multiply(distance, np.cos(angle))


def rays(sectors: int, each: int) -> Floats:
    """Bearings spread evenly across every sector: [sector, ray]."""
    return 360 / sectors * (np.arange(sectors)[:, None] + (np.arange(each) + 0.5) / each - 0.5)
