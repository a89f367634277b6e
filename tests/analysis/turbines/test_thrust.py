from dataclasses import replace

import numpy as np
import pytest

from analysis.turbines.catalogue import built_in
from analysis.turbines.choosing import chosen_turbine
from analysis.turbines.reading import parse_curve, read_curve
from tests.analysis.turbines.curves import PLAIN, POWER, wtg
from windsite.core.messages import Refusal

THRUST = (0, 1.1, 0.8, 0.4, 0.05)


def with_column(header, cells):
    lines = zip(PLAIN.splitlines(), (header, *cells), strict=True)
    return "\n".join(f"{line},{cell}" for line, cell in lines)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Ct", THRUST),
        ("C_T [-]", ("", *THRUST[1:])),
        ("Thrust", THRUST),
        ("Thrust coefficient (%)", (0, 110, 80, 40, 5)),
        ("ضریب رانش", THRUST),
        ("Thrust [kN],Cp,Ct", [f"90,0.4,{ct}" for ct in THRUST]),
    ],
)
def test_a_tables_thrust_column(header, cells):
    draft = parse_curve(with_column(header, cells))
    assert (draft.power, draft.thrust) == (POWER, THRUST)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        wtg(1.225),
        with_column("Thrust", (0, 30, 150, 120, 70)),  # a force
        with_column("Cp", (0, 0.3, 0.45, 0.2, 0.03)),
        with_column("Ct", (0, 0.8, "", 0.4, 0.05)),
        with_column("Ct", [0] * 5),
    ],
)
def test_anything_but_a_whole_thrust_curve_is_left_out(text):
    assert parse_curve(text).thrust == ()


@pytest.mark.parametrize("cells", [(0, 80, 80, 40, 5), (0, 0.08, 0.08, 0.04, 0.01)])
def test_impossible_coefficients_are_refused(cells):
    with pytest.raises(Refusal, match="thrust coefficients"):
        parse_curve(with_column("Ct", cells))


def test_a_makers_file(shared):
    draft = read_curve(shared / "data/atlas/turbines/wtg/Bonus_1_MW.wtg")
    assert draft.thrust[draft.speeds.index(7)] == 0.956


def test_thrust_is_at_most_1_and_stops_with_the_turbine(tmp_path):
    (tmp_path / "curve.csv").write_text(with_column("Ct", THRUST))
    curve = chosen_turbine(tmp_path / "curve.csv", hub_height=80, cut_out=19)
    speeds = np.array([2.9, 4, 10.75, 19, 19.1])
    assert curve.thrust_at(speeds) == pytest.approx([0, 1, 0.6, 0.225, 0])
    with pytest.raises(Refusal, match="one for each speed"):
        replace(curve, thrust=THRUST[1:])


@pytest.mark.parametrize("curve", built_in(), ids=lambda curve: curve.name)
def test_the_estimate_obeys_momentum_theory(curve):
    """Cp = 4a(1 − a)² and Ct = 4a(1 − a), so Ct·(1 + √(1 − Ct)) is in proportion to P/v³."""
    speeds = np.array([12.0, 16.0, 20.0])
    thrust = curve.thrust_at(speeds)
    ratios = thrust * (1 + np.sqrt(1 - thrust)) / (curve.power_at(speeds) / speeds**3)
    assert ratios == pytest.approx(ratios[0])
    assert curve.thrust_at(np.array(curve.cut_in + 0.5)) == pytest.approx(0.8, abs=1e-4)
