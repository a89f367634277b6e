"""What the manual says of the code is so."""

import ast
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from analysis.files import read_table
from windsite.translatable import ROOT, SOURCES

DOCS = ROOT / "docs"
DJANGOS_OWN = {"admin", "management", "migrations", "models", "static", "tasks"}
SCIENCE = ("fitting", "wind", "atlas", "downscaling", "economics", "masts")


def test_the_map_has_every_folder_and_no_other():
    listed = set(re.findall(r"^\| `([\w/]+)/`", (DOCS / "architecture.md").read_text(), re.M))
    folders = {path.parent.relative_to(ROOT) for top in SOURCES for path in top.rglob("*.py")}
    assert {str(one) for one in folders if not DJANGOS_OWN & set(one.parts)} - listed == set()
    assert [folder for folder in listed if not (ROOT / folder).is_dir()] == []


def test_science_functions_are_explained_and_cite_the_bibliography():
    keys = set(re.findall(r"^\| \[(\w+)\]", (DOCS / "sources.md").read_text(), re.M))
    docstrings = {
        f"{path.stem}.{node.name}": ast.get_docstring(node)
        for folder in SCIENCE
        for path in (ROOT / "analysis" / folder).rglob("*.py")
        for node in ast.parse(path.read_text()).body
        if isinstance(node, ast.FunctionDef) and not node.name.startswith("_")
    }
    assert [name for name, text in docstrings.items() if not text] == []
    cited = set(re.findall(r"(?<!\S)\[([A-Za-z]{4,})\]", " ".join(docstrings.values())))
    assert cited - {"column", "slice"} == keys  # those two name an array's axis


@pytest.fixture
def table():
    times = pd.date_range("2001", "2004", freq="3h", tz="UTC", inclusive="left", name="time")
    speeds = 7 * np.random.default_rng(1).weibull(2, len(times))
    return pd.DataFrame({"speed (m/s)": speeds.round(1)}, times)


def test_the_notebook_example_runs_without_django(table, tmp_path):
    table.to_csv(tmp_path / "wind.csv")
    example = re.search(r"```python\n(.*?)```", (DOCS / "python.md").read_text(), re.S)[1]
    ending = "import sys; print('django' in sys.modules, result.whole.heights[0].mean_speed)"
    said = subprocess.run(
        [sys.executable, "-c", example + ending], cwd=tmp_path, capture_output=True, text=True
    )
    assert said.returncode == 0, said.stderr
    has_django, mean = said.stdout.split()[-2:]
    assert has_django == "False"
    assert float(mean) == pytest.approx(table["speed (m/s)"].mean(), rel=0.005)


def test_a_tables_index_serves_as_the_time_in_its_own_zone(table):
    (station,) = read_table(table.tz_convert("Asia/Tehran")).values()
    assert station.measurements.time[0] == np.datetime64("2001-01-01T00:00")
    assert station.measurements.speed.tolist() == table["speed (m/s)"].tolist()
