"""The weather generator: a regression, and the noise that restores the variance it leaves out."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from analysis.downscaling.daily import Integers, delay
from analysis.downscaling.regression import Regression, fit
from analysis.downscaling.settings import TRANSFORM_POWERS
from stations.records import Floats
from windsite.core.messages import Refusal

# Above this a day's error would never fade, and the simulation would run away.
HIGHEST_PERSISTENCE = 0.98


@dataclass(frozen=True)
class Calms:
    """The conditional form's first step: whether a day is windy at all."""

    chance_of_wind: Regression  # of the 0/1 indicator, as in SDSM
    threshold: float
    speed: float  # the mean of the calm days


@dataclass(frozen=True)
class SpeedGenerator:
    """Daily mean speeds from predictors. It never sees an observation once it is calibrated."""

    amount: Regression
    power: float
    calms: Calms | None = None

    @classmethod
    def calibrate(
        cls,
        speed: Floats,
        predictors: Floats,
        month: Integers,
        *,
        grouping: str,
        transform: str,
        lag: bool,
        calm_threshold: float | None = None,
    ) -> Self:
        power = TRANSFORM_POWERS[transform]
        root = speed ** (1 / power)
        if calm_threshold is None:
            amount = fit(root, predictors, month, grouping, delay(root, 1) if lag else None)
            if np.abs(amount.persistence).max() > HIGHEST_PERSISTENCE:
                raise Refusal(
                    "The observed speeds hardly change from one day to the next, so a lag term "
                    "cannot be fitted. Check that they are daily values, or leave the term out."
                )
            return cls(amount, power)
        calm = speed <= calm_threshold
        windy = np.where(np.isnan(speed), np.nan, ~calm)
        chance = fit(windy, predictors, month, grouping, delay(windy, 1) if lag else None)
        amount = fit(np.where(calm, np.nan, root), predictors, month, grouping)
        calm_speed = float(speed[calm].mean()) if calm.any() else 0.0
        return cls(amount, power, Calms(chance, calm_threshold, calm_speed))

    def expected(self, predictors: Floats, month: Integers) -> Floats:
        """Each day's best estimate: the mean of an endless ensemble. Too smooth for energy."""
        forcing, persistence, error = _terms(self.amount, predictors, month)
        mean = _persist(forcing, persistence)
        if self.power == 1 and self.calms is None:
            return mean
        deviation = np.sqrt(_persist(error**2, persistence**2))
        nodes, weights = np.polynomial.hermite_e.hermegauss(21)
        speed = weights @ self._speed(mean + np.outer(nodes, deviation)) / weights.sum()
        if self.calms is None:
            return speed
        after_calm, after_wind = self._chances(self.calms, predictors, month)
        chance = _persist(after_calm, after_wind - after_calm)
        return chance * speed + (1 - chance) * self.calms.speed

    def simulate(
        self, predictors: Floats, month: Integers, members: int, random: np.random.Generator
    ) -> Floats:
        """[member, day]. The lag term takes each member's own day before."""
        forcing, persistence, error = _terms(self.amount, predictors, month)
        noise = random.standard_normal((members, len(month))) * error
        speed = self._speed(_persist(forcing + noise, persistence))
        if self.calms is None:
            return speed
        after_calm, after_wind = self._chances(self.calms, predictors, month)
        windy = np.ones(members, bool)
        for day, draws in enumerate(random.random((len(month), members))):
            if not np.isnan(after_calm[day]):
                windy = draws < np.where(windy, after_wind[day], after_calm[day])
                speed[~windy, day] = self.calms.speed
        return speed

    def _speed(self, root: Floats) -> Floats:
        speed = np.maximum(root, 0) ** self.power
        if self.calms is None:
            return speed
        return np.maximum(speed, np.nextafter(self.calms.threshold, np.inf))

    @staticmethod
    def _chances(calms: Calms, predictors: Floats, month: Integers) -> tuple[Floats, Floats]:
        forcing, persistence, _ = _terms(calms.chance_of_wind, predictors, month)
        return forcing.clip(0, 1), (forcing + persistence).clip(0, 1)


@dataclass(frozen=True)
class DirectionGenerator:
    """A day's direction from its mean u and v, each downscaled like the speed."""

    u: Regression
    v: Regression
    # Observed (u, v) errors by calendar month. Drawn in pairs they keep the axis of a valley,
    # which normal noise would round off.
    errors: list[Floats]

    @classmethod
    def calibrate(
        cls, u: Floats, v: Floats, predictors: Floats, month: Integers, grouping: str
    ) -> Self:
        u_model, v_model = fit(u, predictors, month, grouping), fit(v, predictors, month, grouping)
        errors = np.column_stack(
            [u - u_model.forcing(predictors, month), v - v_model.forcing(predictors, month)]
        )
        known, groups = ~np.isnan(errors).any(axis=1), u_model.groups(month)
        own_group = u_model.groups(np.arange(12))
        return cls(u_model, v_model, [errors[known & (groups == group)] for group in own_group])

    def simulate(
        self, predictors: Floats, month: Integers, members: int, random: np.random.Generator
    ) -> Floats:
        """[member, day], in degrees that the wind comes from."""
        noise = np.empty((members, len(month), 2))
        for calendar_month, errors in enumerate(self.errors):
            days = month == calendar_month
            noise[:, days] = random.choice(errors, (members, days.sum()))
        u = self.u.forcing(predictors, month) + noise[..., 0]
        v = self.v.forcing(predictors, month) + noise[..., 1]
        return direction_of(u, v)


def direction_of(u: Floats, v: Floats) -> Floats:
    """Degrees that a wind comes from, given its speeds to the east and north: atan2(−u, −v)."""
    return np.degrees(np.arctan2(-u, -v)) % 360


def _terms(model: Regression, predictors: Floats, month: Integers) -> tuple[Floats, Floats, Floats]:
    groups = model.groups(month)
    return model.forcing(predictors, month), model.persistence[groups], model.standard_error[groups]


def _persist(forcing: Floats, persistence: Floats) -> Floats:
    """y(d) = forcing(d) + a(d)·y(d − 1) along the last axis. Missing days are stepped over."""
    known = np.flatnonzero(~np.isnan(np.atleast_2d(forcing)[0]))
    if not known.size or not persistence[known].any():
        return forcing
    result = forcing.T.copy()
    # Start from the level at which the first weeks' forcing would hold the series.
    start = known[:30]
    state = result[start].mean(axis=0) / max(1 - persistence[start].mean(), 0.02)
    for day in known:
        state = result[day] = result[day] + persistence[day] * state
    return result.T
