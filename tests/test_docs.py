"""What the manual says of the code is so."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
SOURCES = [ROOT / name for name in ("windsite", "stations", "analysis", "reports")]

DOCS = ROOT / "docs"
DJANGOS_OWN = {"admin", "management", "migrations", "models", "static", "tasks"}
SCIENCE = ("fitting", "wind", "atlas", "downscaling", "economics", "masts", "land", "farms")


def test_the_map_has_every_folder_and_no_other():
    listed = set(re.findall(r"^\| `([\w/]+)/`", (DOCS / "architecture.md").read_text(), re.M))
    folders = {path.parent.relative_to(ROOT) for top in SOURCES for path in top.rglob("*.py")}
    assert {str(one) for one in folders if not DJANGOS_OWN & set(one.parts)} - listed == set()
    assert [folder for folder in listed if not (ROOT / folder).is_dir()] == []


def test_science_functions_cite_the_bibliography_and_all_of_it():
    keys = set(re.findall(r"^\| \[(\w+)\]", (DOCS / "sources.md").read_text(), re.M))
    docstrings = [
        ast.get_docstring(node) or ""
        for folder in SCIENCE
        for path in (ROOT / "analysis" / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.FunctionDef)
    ]
    cited = set(re.findall(r"(?<!\S)\[([A-Za-z]{4,})\]", " ".join(docstrings)))
    assert cited - {"column", "slice"} == keys  # those two name an array's axis
