"""Every module and name of a release can still be imported, through `windsite.moved` if need be."""

import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from windsite.moved import MOVED
from windsite.translatable import ROOT, SOURCES


@pytest.mark.parametrize("listed", sorted(Path(__file__).parent.glob("format_*/names.txt")))
def test_no_name_of_a_release_is_lost(listed):
    modules = [line.split() for line in listed.read_text().splitlines()]
    lost = [
        f"{module}:{name}"
        for module, *names in modules
        for name in ["__name__", *names]
        if not hasattr(import_module(module), name)
    ]
    assert len(modules) > 300
    assert lost == []


def test_an_old_path_gives_the_very_class_of_the_new_one_without_django():
    program = (
        "from stations.messages import Refusal as Old; import sys, windsite.core.messages as new;"
        "print(Old is new.Refusal, 'django' in sys.modules, 'pandas' in sys.modules)"
    )
    said = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert said.stdout.split() == ["True", "False", "False"], said.stderr


def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(ImportError):
        from windsite.core.jobs import dawdle  # noqa: F401


def test_our_own_code_uses_no_old_path():
    imported = set()
    for folder in (*SOURCES, ROOT / "benchmarks", ROOT / "scripts"):
        for path in folder.rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.ImportFrom) and "migrations" not in path.parts:
                    names = (f"{node.module}{by}{one.name}" for one in node.names for by in ".:")
                    imported |= {node.module, *names}
    assert "windsite.core.messages:Refusal" in imported
    assert imported & MOVED.keys() == set()
