from dataclasses import replace
from math import nan

import numpy as np
import pytest

from analysis.wind.power_curves import PowerCurve
from windsite.core.messages import Refusal

CURVE = PowerCurve("Test", (4, 8, 12, 16), (10, 250, 600, 660), 660, 50, 3, 25, 47)


def test_power_is_linear_between_points_held_to_cut_out_and_zero_outside():
    speeds = np.array([0, 2.9, 3, 3.5, 4, 6, 16, 25, 25.01, 40])
    assert CURVE.power_at(speeds).tolist() == [0, 0, 0, 5, 10, 130, 660, 660, 0, 0]


def test_points_outside_cut_in_and_cut_out_give_nothing():
    curve = replace(CURVE, cut_in=6, cut_out=14)
    assert curve.power_at(np.array([5, 6, 14, 15])).tolist() == [0, 130, 630, 0]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"speeds": (4, 8, 12), "power": (1, 2, 3)}, "needs 4 to 1000 points"),
        ({"speeds": (4, 8, 12, 16, 20)}, "each a speed and a power"),
        ({"speeds": (4, 8, 8, 16)}, "each speed once"),
        ({"speeds": (4, 12, 8, 16)}, "8 m/s after 12"),
        ({"speeds": (4, 8, 12, 90)}, "speeds of 0 to 60"),
        ({"speeds": (2, 4, 6, 8)}, "Give all of it"),
        ({"power": (600, 650, 660, 660)}, "Give all of it"),
        ({"power": (10, nan, 600, 660)}, "nan kW at 8"),
        ({"power": (-10, 250, 600, 660)}, "-10 kW at 4"),
        ({"power": (1e4, 25e4, 6e5, 66e4)}, "powers of 0 to 30000"),
        ({"power": (0, 0, 0, 0)}, "no power"),
        ({"power": (10, 250, 60, 660)}, "falls at 12"),
        ({"rated_power": 0.66}, "Give both in kW"),
        ({"rated_power": nan}, "Give both in kW"),
        ({"hub_height": 0}, "hub height between"),
        ({"cut_in": 25, "cut_out": 3}, "cut-in speed below"),
        ({"cut_in": -1}, "cut-in speed below"),
        ({"cut_out": 90}, "at most 60"),
        ({"rotor_diameter": 120}, "does not fit"),
        # At 8 m/s a 23.5 m rotor sweeps 136 kW of wind, and can take 81.
        ({"rotor_diameter": 23.5}, "At 8 m/s .* Betz"),
    ],
)
def test_a_curve_that_makes_no_sense_is_refused(change, reason):
    with pytest.raises(Refusal, match=reason):
        replace(CURVE, **change)
