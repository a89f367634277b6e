"""PMFred beside RHtests V4, on the reference cases."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from analysis.wind.homogeneity import Homogeneity, find_steps
from scripts.validation.markdown import table

LEVELS = ("0.99", "0.95")


def cases(shared: Path) -> list[Path]:
    return sorted((shared / "data/homogeneity").glob("case*.json"))


def both_results(case: Path, level: str) -> tuple[Homogeneity, dict[str, Any]]:
    """Windsite's, and RHtests'."""
    rows = pd.read_csv(case.with_suffix(".csv"))
    months = (12 * (rows.year - 1970) + rows.month - 1).to_numpy().astype("datetime64[M]")
    found = find_steps(months, rows.value.to_numpy(), float(level))
    return found, json.loads(case.read_text())["results"][level]


def section(shared: Path) -> str:
    rows, statistics, criticals, agreeing = [], [], [], 0
    for case in cases(shared):
        for level in LEVELS:
            found, expected = both_results(case, level)
            points = expected["change_points"]
            ours = [(s.last_month_before, s.verdict, s.statistic) for s in found.steps]
            theirs = [
                (p["last_month_before_shift"], p["verdict"].lower(), p["statistic"]) for p in points
            ]
            agreeing += [step[:2] for step in ours] == [step[:2] for step in theirs]
            for step, point in zip(found.steps, points, strict=False):
                statistics.append(abs(step.statistic / point["statistic"] - 1))
                criticals.append(abs(step.critical / point["critical"] - 1))
            if level == LEVELS[0]:
                title = case.stem.split("_", 1)[1].replace("_", " ")
                rows.append([title, _listed(theirs), _listed(ours)])
    return "\n\n".join(
        [
            "## Steps",
            "Windsite's PMFred test for steps was compared with the FindU function of "
            f"RHtests V4 on {len(rows)} synthetic monthly series, at\n"
            "the 95% and 99% confidence levels. The dates of the steps and the verdicts on "
            f"them agree in {agreeing} of {len(rows) * len(LEVELS)} runs. The test\n"
            f"statistics differ by at most {max(statistics):.4%}. The critical values, which "
            "Windsite gets from its own simulation, differ by at\n"
            f"most {max(criticals):.1%}.\n\n"
            "The table gives the results at 99%. For each step it shows the last month "
            "before the step, the verdict and the\n"
            'statistic. In the names of the cases, "white" and "red" describe the noise in '
            "the series.",
            table(["Case", "RHtests", "Windsite"], rows).strip(),
        ]
    )


def _listed(steps: list[tuple[str, str, float]]) -> str:
    return "; ".join(f"{month} {verdict} {f:.2f}" for month, verdict, f in steps) or "none"
