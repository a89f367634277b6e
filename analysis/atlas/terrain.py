"""Hills: a linear flow model after Jackson and Hunt [Atlas], and the ruggedness index."""

from dataclasses import replace

import numpy as np
import scipy  # its fft loads only when it is used

from analysis.atlas.climate import centres
from analysis.atlas.grid import Grid, offsets, rays
from stations.records import Floats

MARGIN = 3000  # m over which the map's edge fades out, since the transform is periodic
LONGEST_OUTER_LENGTH = 1000  # m; fitted to WAsP's results at Parque Ficticio
STEEP = 0.3  # the slope at which flow separates
RUGGEDNESS_REACH = 3500
RUGGEDNESS_LINES = 72


class Flow:
    """The disturbance that a terrain makes at one height, for any point and direction."""

    def __init__(self, periodic: Grid, height: float, roughness: float) -> None:
        """`periodic` must join up with itself at the edges, as `faded` makes it."""
        shape = periodic.values.shape
        kx = 2 * np.pi * scipy.fft.rfftfreq(shape[1], periodic.cell)[None, :]
        ky = 2 * np.pi * scipy.fft.fftfreq(shape[0], periodic.cell)[:, None]
        wavenumber = np.hypot(kx, ky)
        wavenumber[0, 0] = 1  # any value does, since kx = ky = 0 there
        inner_length = 0.3 * roughness * (wavenumber * roughness) ** -0.67
        outer_length = np.maximum(np.minimum(1 / wavenumber, LONGEST_OUTER_LENGTH), height)
        # The faster wind aloft sets the pressure, which acts on the slower wind near the ground.
        shear = np.log(outer_length / roughness) / np.log(
            np.maximum(height, inner_length) / roughness
        )
        response = scipy.fft.rfft2(periodic.values) * (
            np.exp(-wavenumber * height) * shear**2 / wavenumber
        )
        # Every direction's disturbance is a mix of these three fields.
        self._fields = [
            replace(periodic, values=scipy.fft.irfft2(response * part, shape))
            for part in (kx * kx, kx * ky, ky * ky)
        ]

    def at(self, x: Floats, y: Floats, directions: Floats) -> tuple[Floats, Floats]:
        """The speed factor and the turning in degrees, as [point, direction]."""
        xx, xy, yy = (field.at(x, y)[..., None] for field in self._fields)
        sin, cos = offsets(directions, 1)
        along = 1 + sin * sin * xx + 2 * sin * cos * xy + cos * cos * yy
        left = sin * cos * (yy - xx) + (sin * sin - cos * cos) * xy
        return np.hypot(along, left), -np.degrees(np.arctan2(left, along))

    def by_sector(self, x: Floats, y: Floats, sectors: int) -> tuple[Floats, Floats]:
        return self.at(x, y, centres(sectors))


def faded(elevation: Grid) -> Grid:
    """The terrain above its border's mean, continued outward and faded to zero."""
    values = np.asarray(elevation.values, float)
    border = np.concatenate([values[0], values[-1], values[:, 0], values[:, -1]])
    margin = int(np.ceil(MARGIN / elevation.cell))
    fade = 0.5 - 0.5 * np.cos(np.pi * np.arange(margin) / margin)
    down, across = (np.concatenate([fade, np.ones(size), fade[::-1]]) for size in values.shape)
    wide = np.pad(values - border.mean(), margin, mode="edge") * down[:, None] * across
    spare = [(0, scipy.fft.next_fast_len(size, real=True) - size) for size in wide.shape]
    wide = np.pad(wide, spare)
    shift = margin * elevation.cell
    return Grid(wide, elevation.west - shift, elevation.south - shift, elevation.cell)


def ruggedness(elevation: Grid, x: Floats, y: Floats, sectors: int) -> Floats:
    """RIX as [point, sector]: the share of radial lines, to 3,500 m, steeper than 0.3. [WAsP]

    Where the elevation is NaN, the line is left out.
    """
    # Steps longer than half a cell smooth the slopes, and read low.
    steps = int(np.ceil(2 * RUGGEDNESS_REACH / elevation.cell))
    bearings = rays(sectors, max(RUGGEDNESS_LINES // sectors, 1))
    east, north = offsets(bearings[..., None], np.linspace(0, RUGGEDNESS_REACH, steps + 1))
    shares = []
    for point_x, point_y in zip(x, y, strict=True):
        rises = np.abs(np.diff(elevation.at(point_x + east, point_y + north)))
        steep = (rises > STEEP * RUGGEDNESS_REACH / steps).sum(axis=(1, 2))
        shares.append(steep / np.maximum(np.isfinite(rises).sum(axis=(1, 2)), 1))
    return np.array(shares)
