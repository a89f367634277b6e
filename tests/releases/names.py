"""The public names of a tree, read from its source: `python -m tests.releases.names TREE`."""

import ast
import sys
from pathlib import Path

PACKAGES = ("windsite", "stations", "analysis", "reports")


def defined_in(source):
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            yield statement.name
        elif isinstance(statement, ast.Assign | ast.AnnAssign):
            for target in getattr(statement, "targets", None) or [statement.target]:
                names = target.elts if isinstance(target, ast.Tuple) else [target]
                yield from (name.id for name in names if isinstance(name, ast.Name))


def lines(tree):
    """A module and its names, a line each."""
    for path in sorted(path for name in PACKAGES for path in (tree / name).rglob("*.py")):
        module = ".".join(path.relative_to(tree).with_suffix("").parts).removesuffix(".__init__")
        if "migrations" not in module and not module.endswith("__main__"):
            names = dict.fromkeys(defined_in(path.read_text(encoding="utf-8")))
            yield " ".join([module, *(name for name in names if not name.startswith("_"))])


if __name__ == "__main__":
    print(*lines(Path(sys.argv[1])), sep="\n")
