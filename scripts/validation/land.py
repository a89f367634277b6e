"""Land screening beside exact areas, on a made-up plain and at Aachen."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from analysis.land.pricing import PricedLand
from scripts.validation import land_cases
from scripts.validation.comparison import Comparison, comparison_table
from scripts.validation.markdown import table

YEAR = 8766 / 8760  # the reference's year is the shorter
BUFFERED_COVER = (3, 4)  # the Aachen cases with a setback from land cover


def plain(priced: PricedLand, expected: dict) -> list[Comparison]:
    land = priced.land
    alone = {check.name: check.alone_km2 for check in land.exclusions}
    found = [
        Comparison("Eligible area, km²", land.eligible_km2, expected["eligible_km2"], 0.01),
        Comparison("MW", priced.mw, expected["MW"], 0.01),
        Comparison("Net GWh a year", priced.net_gwh / YEAR, expected["net_GWh"], 0.01),
    ]
    for name in (*land_cases.SETBACKS, "slope"):
        exact, limit = expected["exclusions"][name]["alone_km2"], 0.1 if name == "slope" else 0.03
        found.append(Comparison(f"Ruled out by {name}, km²", alone[name], exact, limit))
    for wind in expected["by_wind"]:
        zones = [zone for zone in land.zones if abs(zone.scale - wind["A"]) < 0.5]
        areas, where = [zone.km2 for zone in zones], f"where A is {wind['A']} m/s"
        factor = np.average([zone.gross_factor for zone in zones], weights=areas)
        away = np.average([zone.km_to_grid for zone in zones], weights=areas)
        found += [
            Comparison(f"Capacity factor {where}", factor, wind["gross_capacity_factor"], 0.005),
            Comparison(f"Mean km to the grid {where}", away, wind["mean_km_to_grid"], 0.3, False),
        ]
    curve = expected["cost_curve"]
    costs = [YEAR * land_cases.cost_at(priced, point["cumulative_MW"]) for point in curve]
    exact_costs = [point["lcoe_of_the_last_MW"] for point in curve]
    return [*found, Comparison.worst_of("Cost at a given MW", costs, exact_costs, 0.005)]


def aachen(farms: Path, scratch: Path, case: int) -> Comparison:
    expected = land_cases.reference(farms)["aachen"]["cases"][case]
    land = land_cases.aachen(farms / "aachen", scratch, case)
    limit = 0.5 if case in BUFFERED_COVER else 0.2
    share = 100 * land.eligible_km2 / land.region_km2
    return Comparison(expected["about"], share, expected["exact_percent"], limit, relative=False)


def aachen_slope(farms: Path, scratch: Path) -> Comparison:
    expected = land_cases.reference(farms)["aachen"]["percent_steeper_than_20_percent_by_cell_size"]
    land = land_cases.aachen(farms / "aachen", scratch, None)
    share = 100 * land.exclusions[0].alone_km2 / land.region_km2
    return Comparison("Steeper than 20%", share, expected["100_m"], 0.1)


def section(shared: Path) -> str:
    farms = shared / "data/farms"
    expected = land_cases.reference(farms)
    cases = expected["aachen"]["cases"]
    with TemporaryDirectory() as folder:
        scratch = Path(folder)
        on_plain = plain(land_cases.plain(farms / "plain", scratch), expected["plain"])
        at_aachen = [aachen(farms, scratch, case) for case in range(len(cases))]
        slope = aachen_slope(farms, scratch)
    rows = [
        (
            one.what.capitalize(),
            f"{one.ours:.2f}",
            f"{one.theirs:.2f}",
            f"{100 * case['atlite_km2'] / expected['aachen']['region_km2']:.2f}",
            f"{case['glaes_percent']:.2f}" if "glaes_percent" in case else "",
            f"{one.limit:g}",
        )
        for one, case in zip(at_aachen, cases, strict=True)
    ]
    return f"""## Land screening

**No Iranian province has been tried with real layers.** No Iranian power lines, villages, \
protected areas, fine elevation
map or 250 m wind map were at hand. The cases below check the arithmetic, and not any wind map.

### A made-up plain

The plain is 1,200 km² of simple shapes, so its exact areas follow from geometry. It is screened \
with the V112 at 100 m and
losses of 15%. Energies and costs are brought to the reference's year of 8,760 hours.

{comparison_table(on_plain, "Exact")}

The slope is at its limit. The plain's ramp is 2 km wide and rises 22%, and the cell at each of \
its edges sees part of the
level ground.

### Aachen

These are the test layers of GLAES, for 709 km² around Aachen. Each figure is the eligible share \
of the region, in per cent.
The exact one comes from cutting polygons. atlite 0.7.0 was run with round setbacks, and GLAES's \
figures are those of its
own tests. "Corine" names classes of the CORINE land-cover map.

{table(["Ruled out", "Windsite", "Exact", "atlite", "GLAES", "Limit, points"], rows)}

Windsite finds {slope.ours:.2f}% of the region steeper than 20%, and a separate computation on \
100 m cells finds {slope.theirs:.2f}%.
"""
