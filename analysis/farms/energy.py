"""What a farm would make in a year, turbine by turbine, and how sure that is."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from math import exp, hypot, log

import numpy as np
from scipy.special import ndtri

from analysis.farms.layout import Layout, check_distance, check_spacing, gaps_between
from analysis.farms.results import Budget, FarmYield, SectorEnergy, TurbineEnergy, share_lost
from analysis.farms.wakes import (
    DIRECTIONS,
    EXPANSION,
    SPEED_STEP,
    curve_speeds,
    diameter_of,
    waked_speeds,
)
from analysis.farms.wind import FarmWind, sector_parts
from analysis.fitting.counts import Columns, Counts
from analysis.fitting.weibull import HOURS_A_YEAR
from analysis.wind.energy_yield import class_power, speed_classes
from analysis.wind.power_curves import REFERENCE_SPEEDS, PowerCurve
from analysis.wind.suitability import WEAKEST_CLASS, site_class
from analysis.wind.uncertainty import speed_factor
from stations.records import Floats
from windsite.core.messages import Message, message

WAKE_UNCERTAINTY = 0.25  # σ of the energy, as a share of the wake loss
STEP_AMONG_CUT_OUTS = 0.1  # m/s
DIRECTIONS_AT_ONCE = 90  # which bounds the memory
MWH_A_KW = HOURS_A_YEAR / 1000


def farm_yield(
    layout: Layout,
    turbines: PowerCurve | Sequence[PowerCurve],
    wind: FarmWind,
    speed_factors: Floats | None = None,
    expansion: float = EXPANSION,
) -> FarmYield:
    """Compute the yield of a farm of one model, or of one curve for each position.

    `speed_factors` are the terrain's, as [turbine, sector], with the first sector centred on north.

    A turbine's gross energy is summed as in `energy_yield.yield_of`. Its loss to wakes comes from
    one solution of Park2 for 360 directions and speeds 0.5 m/s apart, weighted by the wind. [Park]
    """
    curves = [turbines] * len(layout) if isinstance(turbines, PowerCurve) else list(turbines)
    caveats = [*check_distance(layout, wind.position), *check_spacing(layout, curves)]
    farm = _Farm(layout, curves, wind, _factors(curves, wind, speed_factors), expansion)
    gross, after_wakes = farm.energy()

    heat, calendar, past = dict.fromkeys(curves, wind.heat_loss or 0.0), None, []
    if wind.readings:
        powers = {curve: partial(farm.power_of, curve) for curve in heat}
        heat, calendar = wind.readings.heat_and_calendar(powers)
        past = wind.readings.past_months(powers)
    kept = np.array([1 - heat[curve] for curve in curves])
    budget, (p10, p75, p90) = _levels(farm, kept, share_lost(gross.sum(), after_wakes.sum()))

    mean_speeds = farm.factors @ (wind.counts.weights @ wind.counts.speeds)
    figures = np.column_stack([mean_speeds, gross.sum(1), after_wakes.sum(1), after_wakes.sum(1)])
    figures[:, -1] *= kept
    by_sector = wind.directions, wind.counts.total, gross.sum(0), after_wakes.sum(0)
    return FarmYield(
        source=wind.source,
        air_density=wind.air_density,
        prevailing=wind.prevailing,
        turbines=_turbines(layout, curves, figures),
        sectors=tuple(SectorEnergy(*row) for row in np.column_stack(by_sector).tolist()),
        before_losses_p10=p10,
        before_losses_p75=p75,
        before_losses_p90=p90,
        budget=budget,
        least_spacing=float(gaps_between(layout.points).min()) if len(layout) > 1 else None,
        thrust_estimated=not all(curve.thrust for curve in curves),
        sheltered=wind.sheltered,
        is_heat_known=wind.is_heat_known,
        calendar=calendar,
        past_months=tuple(past),
        caveats=(*wind.caveats, *caveats, *_on_strength(curves, mean_speeds, wind)),
        notes=(*wind.notes, *_on_thrust(curves)),
    )


def matching_factor(curve: PowerCurve, wind: FarmWind, factors: Floats, gross: float) -> float:
    """Return what to multiply a lone turbine's `factors` by, so that it makes so many gross MWh.

    It is the solution nearest to 1. Where none is within a third, it is the best that there is.
    """
    farm = _Farm(
        Layout.of([0, 0]), [curve], wind, _factors([curve], wind, factors[None]), EXPANSION
    )
    tried = np.geomspace(0.75, 1 / 0.75, 81)
    gaps = np.array([farm.energy(stronger)[0].sum() for stronger in tried]) - gross
    crossed = np.flatnonzero(gaps[:-1] * gaps[1:] < 0)
    if not len(crossed):
        return float(tried[np.abs(gaps).argmin()])
    solutions = tried[crossed] - gaps[crossed] * np.diff(tried)[crossed] / np.diff(gaps)[crossed]
    return float(solutions[np.abs(solutions - 1).argmin()])


def mean_power(curve: PowerCurve, density: float, low: Floats, high: Floats) -> Floats:
    """Return the mean kW over speeds spread evenly from `low` to `high`, in m/s."""
    edges = speed_classes(curve)
    area = np.append(0, np.cumsum(class_power(curve, density) * np.diff(edges)))
    return (np.interp(high, edges, area) - np.interp(low, edges, area)) / (high - low)


@dataclass(frozen=True)
class _Farm:
    layout: Layout
    curves: list[PowerCurve]
    wind: FarmWind
    factors: Floats  # [turbine, sector]: its free speed over the wind's
    expansion: float

    @cached_property
    def edges(self) -> Floats:
        """Of the classes of the wind's speed in which any turbine runs. One is at cut-out."""
        start = min(curve.cut_in for curve in self.curves) / self.factors.max()
        stops = np.array([curve.cut_out for curve in self.curves])[:, None] / self.factors
        even = SPEED_STEP * np.arange(start // SPEED_STEP, stops.max() / SPEED_STEP + 1)
        # Where turbines stop in different winds, a wake may keep one running over a narrow band.
        close = np.arange(stops.min(), stops.max(), STEP_AMONG_CUT_OUTS)
        beyond = stops.max() + STEP_AMONG_CUT_OUTS * np.arange(6 if len(close) else 1)
        return np.unique(np.concatenate([even[even < stops.min()], close, beyond]))

    @cached_property
    def wake_losses(self) -> Floats:
        """[turbine, sector, class], in kW."""
        wind, speeds = self.wind, (self.edges[1:] + self.edges[:-1]) / 2
        in_sector = wind.in_sector
        factors = (self.factors @ (in_sector / in_sector.sum(axis=0))).T
        losses = np.zeros((*self.factors.shape, len(speeds)))
        for start in range(0, len(DIRECTIONS), DIRECTIONS_AT_ONCE):
            part = slice(start, start + DIRECTIONS_AT_ONCE)
            free, air = factors[part, :, None] * speeds, wind.air_density
            waked = waked_speeds(
                self.layout.points, self.curves, DIRECTIONS[part], free, air, self.expansion
            )
            for turbine, curve in enumerate(self.curves):
                both = curve_speeds(curve, np.array([free[:, turbine], waked[:, turbine]]), air)
                losses[turbine] += in_sector[:, part] @ np.subtract(*curve.power_at(both))
        return losses

    @cached_property
    def alike(self) -> list[list[int]]:
        """The turbines, in groups that have the same gross power."""
        groups: dict[tuple[PowerCurve, bytes], list[int]] = {}
        for turbine, curve in enumerate(self.curves):
            groups.setdefault((curve, self.factors[turbine].tobytes()), []).append(turbine)
        return list(groups.values())

    def energy(self, stronger: float = 1) -> tuple[Floats, Floats]:
        """MWh a year as [turbine, sector], gross and after wakes, with all speeds multiplied."""
        counts, gross = self.wind.counts, np.zeros(self.factors.shape)
        for group in self.alike:
            power = self._gross_power(group[0], counts, self.wind.air_density, stronger)
            gross[group] = (counts.weights * power).sum(axis=1)
        lost = (self.wake_losses * self.wind.shares_between(self.edges / stronger)).sum(axis=-1)
        return MWH_A_KW * gross, MWH_A_KW * np.maximum(gross - lost, 0)

    def power_of(self, curve: PowerCurve, columns: Columns, density: float) -> Floats:
        """The kW of all the turbines of one model after wakes, as [sector, column]."""
        speeds = columns.counts(np.zeros(0))
        groups = [group for group in self.alike if self.curves[group[0]] == curve]
        gross = sum(len(group) * self._gross_power(group[0], speeds, density) for group in groups)
        lost = self.wake_losses[np.concatenate(groups)].sum(axis=0)
        in_class = np.diff(speeds.part_below(self.edges), axis=0)
        return (gross - lost @ in_class) * (speeds.speeds > 0)

    def _gross_power(
        self, turbine: int, counts: Counts, density: float, stronger: float = 1
    ) -> Floats:
        factors = stronger * self.factors[turbine, :, None]
        low = np.maximum(counts.speeds - counts.widths / 2, 0)
        high = counts.speeds + counts.widths / 2
        return mean_power(self.curves[turbine], density, factors * low, factors * high)


def _factors(curves: list[PowerCurve], wind: FarmWind, of_terrain: Floats | None) -> Floats:
    """[turbine, the wind's sector]: what the hub's height and the terrain multiply speeds by."""
    by_height = np.array([wind.speed_up(curve.hub_height) for curve in curves])[:, None]
    if of_terrain is None:
        return by_height * np.ones(wind.sectors)
    if len(of_terrain) != len(curves) or not (np.isfinite(of_terrain) & (of_terrain > 0)).all():
        raise ValueError("Each turbine needs a positive speed factor for every sector.")
    parts = sector_parts(of_terrain.shape[1])
    return by_height * (of_terrain @ (parts / parts.sum(axis=0)) @ wind.in_sector.T)


def _levels(farm: _Farm, kept: Floats, wake_loss: float) -> tuple[Budget, list[float]]:
    """Return the budget, and P10, P75 and P90 after wakes and heat. [Windsite]

    The farm is put in the wind that is exceeded that often, which gives an energy E. With z = Φ⁻¹
    of the level, it is P50·exp(∓hypot(ln(E/P50), z·σ)), where σ is a quarter of the wake loss.
    """

    def energy(stronger: float) -> float:
        return max(float(farm.energy(stronger)[1].sum(axis=1) @ kept), 1e-300)

    spread, of_wakes = farm.wind.uncertainty, WAKE_UNCERTAINTY * abs(float(wake_loss))
    p50 = energy(1)
    high, lower, lowest = (log(energy(speed_factor(spread, p)) / p50) for p in (0.1, 0.75, 0.9))
    # Past rated power more wind can mean less energy, and a lower level must never be higher.
    changes = {0.1: max(high, 0), 0.75: min(lower, 0), 0.9: min(lower, lowest, 0)}
    levels = [
        exp(log(p50) - np.sign(ndtri(p)) * hypot(change, ndtri(p) * of_wakes))
        for p, change in changes.items()
    ]
    of_wind = abs(changes[0.9]) / float(ndtri(0.9))
    sensitivity = (log(energy(1.01)) - log(energy(1 / 1.01))) / (2 * log(1.01))
    budget = Budget(spread, sensitivity, of_wind, of_wakes, hypot(of_wind, of_wakes))
    return budget, [level if level > 1e-200 else 0.0 for level in levels]


def _turbines(
    layout: Layout, curves: list[PowerCurve], figures: Floats
) -> tuple[TurbineEnergy, ...]:
    places: Sequence[tuple[float | None, float | None]]
    places = layout.positions or [(None, None)] * len(layout)
    rows = zip(
        layout.labels, curves, layout.east, layout.north, places, figures.tolist(), strict=True
    )
    return tuple(
        TurbineEnergy(
            name, c.name, c.capacity, c.hub_height, diameter_of(c), east, north, *place, *energies
        )
        for name, c, east, north, place, energies in rows
    )


def _on_thrust(curves: list[PowerCurve]) -> list[Message]:
    return [
        message(
            "“%(name)s” has no thrust curve, so it was estimated from the power curve. That may "
            "change the wake loss by about an eighth of itself.",
            name=curve.name,
        )
        for curve in dict.fromkeys(curves)
        if not curve.thrust
    ]


def _on_strength(curves: list[PowerCurve], mean_speeds: Floats, wind: FarmWind) -> list[Message]:
    """A caveat for each model whose windiest hub needs a stronger class. [Classes]"""
    caveats = []
    mean = float((wind.counts.weights @ wind.counts.speeds).sum())
    for curve in dict.fromkeys(curves):
        fastest = max(float(v) for v, own in zip(mean_speeds, curves, strict=True) if own == curve)
        fifty = wind.fifty_year_speed and wind.fifty_year_speed * fastest / mean
        needed = site_class(fastest, fifty)
        built_for = REFERENCE_SPEEDS.get(curve.iec_class, REFERENCE_SPEEDS[WEAKEST_CLASS])
        if needed not in REFERENCE_SPEEDS:
            caveats.append(
                message(
                    "The wind here is beyond IEC class I. Ask the maker whether “%(name)s” can "
                    "stand it.",
                    name=curve.name,
                )
            )
        elif built_for < REFERENCE_SPEEDS[needed]:
            caveats.append(
                message(
                    "The wind here needs a turbine of IEC class %(needed)s, and “%(name)s” is not "
                    "known to be built for it.",
                    needed=needed,
                    name=curve.name,
                )
            )
    return caveats
