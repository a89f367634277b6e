"""Finding the positions, within a boundary, that lose the least to wakes."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
import shapely

from analysis.farms.energy import farm_yield
from analysis.farms.layout import Layout, check_count, distances
from analysis.farms.rows import (
    LEAST_SPACING,
    candidate_points,
    check_least_spacing,
    checked,
    inner_area,
    moved_inside,
    packed,
    rows,
)
from analysis.farms.wakes import (
    DIRECTIONS,
    EXPANSION,
    SPEED_STEP,
    curve_speeds,
    diameter_of,
    in_wind_frame,
    initial_deficit,
    wake_reach,
)
from analysis.farms.wind import FarmWind
from analysis.wind.power_curves import PowerCurve
from stations.records import Floats

Progress = Callable[[float], object]  # is told the share of the work that is done

CANDIDATES = 3000
# The points that are tried for a new turbine; and for a move, anywhere and nearby.
TRIED_TO_ADD, TRIED_ANYWHERE, TRIED_NEARBY = 400, 60, 30
# A round moves every turbine once, and costs count². Larger farms get fewer.
MOST_ROUNDS, FEWEST_ROUNDS, FULL_EFFORT_UP_TO = 100, 3, 40
FIRST_STEP, LAST_STEP = 2, 0.03  # the σ of a move nearby, in spacings
CLEARANCE = 0.01  # m beyond the spacing


class WakeModel(Protocol):
    """A wake model for the search, in which the wakes on a turbine add up in each direction."""

    def wakes(self, east: Floats, north: Floats) -> Floats:
        """Return [..., direction]: the wake on a turbine so many m from the one that casts it."""

    def energy(self, wakes: Floats) -> Floats:
        """Return [...]: a turbine's energy, in any unit, under summed wakes [..., direction]."""


def best_layout(
    count: int,
    turbine: PowerCurve,
    wind: FarmWind,
    boundary: shapely.Geometry,
    spacing: float = LEAST_SPACING,
    seed: int = 0,
    progress: Progress = lambda share: None,
) -> Floats:
    """Return [turbine, east and north] for the most energy, at least `spacing` diameters apart.

    The search takes the wind to be the same all over the boundary. Its result is kept only if the
    full model finds it better than plain rows. The turbines are listed from upwind.
    """
    diameter = diameter_of(turbine)
    check_least_spacing(spacing)
    in_rows = rows(count, diameter, wind.prevailing, boundary, least=spacing + CLEARANCE / diameter)
    model = QuickPark(turbine, wind)
    searched = optimise(model, count, boundary, spacing * diameter, seed, progress, in_rows)
    searched = searched[np.argsort(in_wind_frame(searched, wind.prevailing)[0])]
    return max(
        (in_rows, searched),
        key=lambda points: farm_yield(Layout.of(points), turbine, wind).after_wakes,
    )


def optimise(
    model: WakeModel,
    count: int,
    boundary: shapely.Geometry,
    spacing: float,
    seed: int = 0,
    progress: Progress = lambda share: None,
    fallback: Floats | None = None,
) -> Floats:
    """Return [turbine, east and north] within a boundary, at least `spacing` m apart. [Windsite]

    Turbines are added one by one, each at the best of many points. Then each in turn moves to the
    best of some points anywhere and some nearby, by random steps that shrink. If the first stage
    runs out of room, the second starts from the `fallback`, or else from the tightest packing.
    """
    check_count(count)
    search = _Search(model, inner_area(boundary), spacing + CLEARANCE, seed)
    rounds = round(MOST_ROUNDS * min(FULL_EFFORT_UP_TO / count, 1) ** 2)
    steps = spacing * np.geomspace(FIRST_STEP, LAST_STEP, max(rounds, FEWEST_ROUNDS))
    adding = TRIED_TO_ADD / 2 / (TRIED_TO_ADD / 2 + len(steps) * (TRIED_ANYWHERE + TRIED_NEARBY))

    while len(search.points) < count and search.add():
        progress(adding * (len(search.points) / count) ** 2)
    if len(search.points) < count:
        search.start_from(
            packed(count, search.inner, search.spacing) if fallback is None else fallback
        )
    for done, step in enumerate(steps):
        for moved in range(1, count + 1):
            search.move_first(step)
            progress(1 - (1 - adding) * (1 - (done + moved / count) / len(steps)))
    return checked(search.points, boundary, spacing)


class _Search:
    """A layout that is being improved, and the summed wakes on each of its turbines."""

    def __init__(self, model: WakeModel, inner: shapely.Geometry, spacing: float, seed: int):
        self.model, self.inner, self.spacing = model, inner, spacing
        self.random = np.random.default_rng(seed)
        self.candidates = candidate_points(inner, CANDIDATES)
        self.start_from(np.zeros((0, 2)))

    def start_from(self, points: Floats) -> None:
        self.points = points
        others = 1 - np.eye(len(points), dtype=np.float32)
        self.wakes = (self._cast(points, points) * others[..., None]).sum(axis=0)

    def add(self) -> bool:
        """Add a turbine, and return whether there was room."""
        free = self._with_room(self.random.permutation(self.candidates))[:TRIED_TO_ADD]
        if len(free):
            self._put_at_best(free)
        return len(free) > 0

    def move_first(self, step: float) -> None:
        """Move the first turbine, if a better point is found, and make it the last."""
        own, self.points = self.points[:1], self.points[1:]
        self.wakes = np.maximum(self.wakes[1:] - self._cast(own, self.points)[0], 0)
        nearby = moved_inside(own + self.random.normal(0, step, (TRIED_NEARBY, 2)), self.inner)
        anywhere = self.random.choice(self.candidates, TRIED_ANYWHERE)
        self._put_at_best(np.vstack([own, self._with_room(np.vstack([nearby, anywhere]))]))

    def _with_room(self, tried: Floats) -> Floats:
        return tried[(distances(tried, self.points) >= self.spacing).all(axis=1)]

    def _put_at_best(self, tried: Floats) -> None:
        on_others = self.wakes + self._cast(tried, self.points)
        on_itself = self._cast(self.points, tried).sum(axis=0)
        energy = self.model.energy(on_others).sum(axis=1) + self.model.energy(on_itself)
        best = energy.argmax()
        self.points = np.vstack([self.points, tried[best]])
        self.wakes = np.vstack([on_others[best], on_itself[best]])

    def _cast(self, sources: Floats, rotors: Floats) -> Floats:
        """[source, rotor, direction]"""
        east, north = (rotors[None, :, axis] - sources[:, None, axis] for axis in (0, 1))
        return self.model.wakes(east, north)


class QuickPark:
    """Park2 as a `WakeModel`: each wake is cast at the free speed, and is averaged over 5°.

    Averaged, a wake cannot hide between two of the directions that are tried.
    """

    WIDTH = 5  # degrees
    DISTANCES = np.geomspace(1, 150, 256)  # in diameters. No wake is counted beyond the last
    DEEPEST = 1.2  # of summed `wake_reach`

    def __init__(self, turbine: PowerCurve, wind: FarmWind, expansion: float = EXPANSION) -> None:
        self.diameter = diameter_of(turbine)
        # At these angles between the wind's path and the line from one turbine to the other.
        angle, far = np.radians(DIRECTIONS), self.DISTANCES[:, None]
        reach = wake_reach(far * np.cos(angle), far * np.abs(np.sin(angle)), 0.5, 0.5, expansion)
        reach[-1] = 0
        averaged = sum(np.roll(reach, -turn, axis=1) for turn in range(self.WIDTH)) / self.WIDTH
        angles = (np.arange(0, 360, self.WIDTH) + 180 - np.arange(360)[:, None]) % 360
        # [distance and bearing, direction]. Single precision halves the time of the search.
        self.reach = np.asarray(averaged, np.float32)[:, angles].reshape(-1, 360 // self.WIDTH)
        self.losses = self._loss_polynomials(turbine, wind)

    def wakes(self, east: Floats, north: Floats) -> Floats:
        squared = np.maximum((east**2 + north**2) / self.diameter**2, 1)
        last = len(self.DISTANCES) - 1
        distance = np.rint(np.log(squared) * (last / 2 / np.log(self.DISTANCES[-1])))
        bearing = np.rint(np.degrees(np.arctan2(east, north))) % 360
        return self.reach.take((360 * np.minimum(distance, last) + bearing).astype(int), axis=0)

    def energy(self, wakes: Floats) -> Floats:
        """The change in mean kW that the wakes make."""
        wakes = np.minimum(wakes, self.DEEPEST)
        squares = wakes * wakes
        return -(
            wakes @ self.losses[0] + squares @ self.losses[1] + squares * wakes @ self.losses[2]
        )

    def _loss_polynomials(self, turbine: PowerCurve, wind: FarmWind) -> Floats:
        """[power, direction]: the mean kW lost, as a cubic in the summed reach."""
        edges = np.append(np.arange(0, turbine.cut_out, SPEED_STEP), turbine.cut_out)
        shares = wind.in_sector.T @ wind.shares_between(edges / wind.speed_up(turbine.hub_height))
        shares = shares.reshape(-1, self.WIDTH, shares.shape[1]).sum(axis=1)
        free, air = (edges[1:] + edges[:-1]) / 2, wind.air_density
        depths = self.DEEPEST * np.linspace(0, 1, 40)[:, None] ** 2  # most wakes are shallow
        waked = free - depths * initial_deficit(turbine, free, air)
        power = turbine.power_at(curve_speeds(turbine, waked, air))
        lost = (power[0] - power) @ shares.T
        return np.linalg.lstsq(depths ** [1, 2, 3], lost)[0].astype(np.float32)
