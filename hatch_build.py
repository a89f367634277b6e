"""Puts the templates and the compiled translations into the wheel."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class AddData(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root).resolve()
        catalogue = runpy.run_path(str(root / "windsite" / "catalogue.py"))
        for compiled in catalogue["compile_catalogues"]():
            build_data["artifacts"].append(compiled.relative_to(root).as_posix())
        if version != "editable":  # which reads the checkout's own
            build_data["force_include"]["templates"] = "windsite/templates"
