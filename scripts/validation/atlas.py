"""The wind atlas's part of the validation page. The tests hold every row to its limit."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from scripts.validation import atlas_cases as cases
from scripts.validation.markdown import table


class Check(NamedTuple):
    what: str
    case: Callable[[Path], cases.Errors]
    key: str
    limit: float | None  # None where the method is known to fail, or for comparison

    def error(self, shared: Path) -> float:
        return self.case(shared / "data" / "atlas")[self.key]


def _tables(title: str, name: str, up_to_100: float, up_to_200: float) -> list[Check]:
    case = partial(cases.drag_law, name=name)
    return [
        Check(f"{title}: mean speed up to 100 m, %", case, "speed", up_to_100),
        Check(f"{title}: mean speed up to 200 m, %", case, "speed_200", up_to_200),
        Check(f"{title}: power density up to 100 m, %", case, "power", 8),
    ]


DRAG_LAW = [
    *_tables("WAsP, Waspdale (fitted)", "generalised/Waspdale.gwc", 2.5, 4),
    *_tables("WAsP, Cerro (fitted)", "parque_ficticio/cerro.lib", 2.5, 4),
    *_tables("Global Wind Atlas, 49.1° N", "generalised/gwa3_49.056N_0.667E.lib", 5, 10),
    *_tables("Global Wind Atlas, 48.4° N", "generalised/gwa3_48.444N_5.583E.lib", 5, 10),
]
PARQUE_FICTICIO = [
    Check("Terrain factor at 70 m, rms (fitted)", cases.canela_terrain, "factor", 0.03),
    Check("The same, 95th percentile (fitted)", cases.canela_terrain, "factor_95", 0.06),
    Check("Turning by the terrain, rms, degrees (fitted)", cases.canela_terrain, "turning", 1.5),
    Check("Ruggedness index, rms, points", cases.canela_terrain, "ruggedness", 1.2),
    Check("Roughness factor where the coast matters, rms", cases.canela_roughness, "factor", 0.012),
    Check("ln of upwind roughness, 240° and 270°, rms", cases.canela_roughness, "effective", 0.05),
    Check("Mast to 25 classes: speed, % (fitted)", cases.canela_climates, "lib_speed", 3),
    Check("Mast to 25 classes: power, % (fitted)", cases.canela_climates, "lib_power", 10),
    Check("Sector shares at 0.03 m and 50 m, points", cases.canela_climates, "frequency", 3),
    Check("Mast to nine sites: speed, %", cases.canela_climates, "mast_speed", 2.5),
    Check("Mast to nine sites: power, %", cases.canela_climates, "mast_power", 5),
    Check("WAsP's .lib to nine sites: speed, %", cases.canela_climates, "lib_sites_speed", 3),
    Check("WAsP's .lib to nine sites: power, %", cases.canela_climates, "lib_sites_power", 5),
    Check("One roughness change, 2,975 m or more away", cases.one_change, "far", 0.001),
    Check("One roughness change, 500 m away", cases.one_change, "near", 0.01),
    Check("One at 500 m that WAsP ignores", cases.one_change, "ignored", None),
]
ASKERVEIN = [
    Check("Hilltop", cases.askervein, "top", 0.10),
    Check("Line A, upwind side and top, rms", cases.askervein, "upwind_A", 0.10),
    Check("Line AA, upwind side and top, rms", cases.askervein, "upwind_AA", 0.08),
    Check("Line B, along the crest, rms", cases.askervein, "crest", 0.16),
    Check("Hilltop from 8 to 34 m", cases.askervein, "profile", 0.10),
    Check("Hilltop at 3 m", cases.askervein, "profile_3", None),
    Check("Line A, lee side, rms", cases.askervein, "lee_A", None),
    Check("Line AA, lee side, rms", cases.askervein, "lee_AA", None),
    Check("Lee side, highest signed error", cases.askervein, "lee_highest", None),
    Check("Lee side, lowest signed error", cases.askervein, "lee_lowest", None),
    Check("Line A, whole, rms", cases.askervein, "whole_A", None),
    Check("Line AA, whole, rms", cases.askervein, "whole_AA", None),
]
HOVSORE = [
    Check("From 40 m to 60, 80 and 100 m, %", cases.hovsore, "from_40", 2),
    Check("From 10 m to 40, 60, 80 and 100 m, %", cases.hovsore, "from_10", 8),
    Check("From 40 m in neutral air, %", cases.hovsore, "neutral_from_40", None),
    Check("From 10 m in neutral air, %", cases.hovsore, "neutral_from_10", None),
]
CHECKS = [*DRAG_LAW, *PARQUE_FICTICIO, *ASKERVEIN, *HOVSORE]

INTRODUCTION = """\
## Wind atlas

Each error in this section is the largest one found, unless its row says that it is an rms error \
or another statistic.
Rows marked "fitted" are not independent tests, because the following constants were chosen to \
match them:

| Constant | Fitted to |
|---|---|
| The stability correction's lowest geostrophic speed (16.5 m/s), its fixed Coriolis parameter \
(10⁻⁴ s⁻¹) and its sum of two stability functions | WAsP's Waspdale and Cerro climates |
| The terrain model's longest outer length (1,000 m) | WAsP's grid at Parque Ficticio |

The forms of the drag law, the roughness-change model and the terrain model were also confirmed \
against WAsP's output.
Agreement with WAsP therefore shows that Windsite reproduces the method, and not that it \
predicts the true wind. Nothing
was fitted to the Global Wind Atlas files, to Askervein or to Høvsøre. **There is no reference \
result for the shelter
model**, and none of the cases is from Iran."""
PARTS = {
    "Drag law and stability": (
        "Each reference file holds a generalised wind climate, which is a table of the wind "
        "for several roughness lengths and\n"
        "heights. Windsite starts from the file's entry for a roughness length of 0.03 m at "
        "a height of 10 m, and calculates the\n"
        "whole table from it. The result is compared with the file's own table.",
        DRAG_LAW,
    ),
    "Against WAsP at Parque Ficticio": (
        "Parque Ficticio is a steep coastal ridge in Chile. In the rows that transfer a wind "
        "climate from the mast or from the\n"
        "`.lib` file, Windsite uses WAsP's own correction factors for each site, so that "
        "only the transformation is tested. The\n"
        '"25 classes" are the combinations of five roughness lengths and five heights, and '
        '"points" are percentage points. The\n'
        "last three rows, which each have a single change of roughness, are examples from "
        "PyWAsP.",
        PARQUE_FICTICIO,
    ),
    "Against measurements at Askervein": (
        "The errors are in the fractional speed-up over Askervein hill, at a height of 10 m "
        "unless the row gives another. The\n"
        "measured speed-up is 0.86 at the hilltop, and the measurements are accurate to "
        "about 0.06. Behind the hill the flow\n"
        "separates, and the model's speeds are far too high.",
        ASKERVEIN,
    ),
    "Against measurements at Høvsøre": (
        "This test predicts the mean speeds at the upper heights of one mast from the "
        "measurements at a lower height, using a\n"
        "roughness map made from land cover. When it starts from 10 m, the height of a "
        "weather station's anemometer, the\n"
        "predicted speeds are too high. The error in power is about three times the error in "
        "speed.",
        HOVSORE,
    ),
}


def section(shared: Path) -> str:
    parts = [INTRODUCTION]
    for title, (about, checks) in PARTS.items():
        rows = [
            [check.what, _shown(check.error(shared)), f"{check.limit:g}" if check.limit else "none"]
            for check in checks
        ]
        parts += [f"### {title}", about, table(["Test", "Error", "Limit"], rows)]
    return "\n\n".join(parts)


def _shown(error: float) -> str:
    return "under 0.0001" if abs(error) < 1e-4 else f"{error:#.2g}"
