"""Where things that a release had are now, and the import finder that leads there.

Programs written against a release keep working through this table. Our own code never uses it.
"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pkgutil import resolve_name
from types import CodeType, ModuleType
from typing import Any


def _into(old: str, new: str, modules: str) -> dict[str, str]:
    return {f"{old}.{module}": f"{new}.{module}" for module in modules.split()}


def _names(old: str, new: str, names: str) -> dict[str, str]:
    return {f"{old}:{name}": f"{new}:{name}" for name in names.split()}


_WIND = "stations.readers.wind"
# A module, or a name in one of today's modules as "module:name".
MOVED = {
    **_into("stations", "windsite.core", "command formats jobs locks messages translation"),
    **_into("stations.ingest", "windsite.core", "binary_copy bulk storage"),
    **_into("windsite", "windsite.core", "pango version"),
    **_into("stations", "stations.entry", "browsing editing register typed"),
    "stations.quality.flags": "stations.flags",
    **_into(
        "stations.readers",
        "stations.readers.files",
        "cells delimited limits numbers sources tables text workbooks",
    ),
    **_into("stations.readers", "stations.readers.times", "clocks date_order dates stamps"),
    **_into(
        "stations.readers",
        "stations.readers.wind",
        "asides class_labels classes columns drift headers layout readings survey time_columns "
        "units wind_cells",
    ),
    **_into("stations.readers", "stations.readers.formats", "bulletins decoded tab"),
    **_into("analysis.wind", "analysis.fitting", "counts estimators goodness weibull"),
    "analysis.atlas.prediction": "analysis.wind.prediction",
    **_into("reports", "reports.publishing", "assessment digests issuing mail orders scheduling"),
    **_into("reports", "reports.paper", "binding changes chapters document logos pdf rendering"),
    **_into("reports", "reports.wording", "formats glossary labels"),
    **_into("reports", "reports.comparing", "normals ranking standings"),
    **_into("reports.views", "reports.browsing", "charts selection tables"),
    "reports.synthetic": "windsite.synthetic",
    "reports.management.commands.demo": "windsite.management.commands.demo",
    "stations.models.job": "windsite.core.job_model",
    "stations.ingest.doubts": "stations.ingest.file_warnings",
    "analysis.wind.laws": "analysis.wind.distributions",
    "analysis.atlas.cautions": "analysis.atlas.caveats",
    "analysis.downscaling.cautions": "analysis.downscaling.caveats",
    "analysis.atlas.climate:nearest_law": "analysis.atlas.climate:nearest_weibull",
    "analysis.downscaling.inputs.netcdf:is_netcdf": "stations.readers.files.netcdf:is_netcdf",
    "analysis.recompute:FAILED_REST": "windsite.core.job_model:Job.REST",
    "analysis.results:KEPT_SECONDS": "analysis.results:CACHE_SECONDS",
    "analysis.results:site_of": "analysis.assessing:site_of",
    "analysis.results:to_json": "analysis.packing:to_json",
    "analysis.wind.distributions:Laws": "analysis.wind.distributions:Distributions",
    "analysis.wind.pipeline:LEAST_MEASURED": "analysis.wind.density:LEAST_MEASURED",
    "analysis.files:MEASURED": "stations.quantities:ASSESSED",
    "reports.charts.base:KEPT_SECONDS": "reports.charts.base:CACHE_SECONDS",
    "reports.publishing.scheduling:FAILED_REST": "windsite.core.job_model:Job.REST",
    "reports.publishing.scheduling:GIVE_UP_AFTER": "reports.models:Delivery.GIVE_UP_AFTER",
    "reports.wording.formats:said": "windsite.core.formats:format_message",
    **_names("stations.readers.formats.plain", f"{_WIND}.header_rows", "join_row_below with_units"),
    **_names(f"{_WIND}.survey", f"{_WIND}.directions", "direction_codes is_in_tens"),
    **_names(
        "reports.browsing.selection",
        "stations.readers.times.periods",
        "GREGORIAN_YEARS WRITTEN_DATE days_of",
    ),
    "reports.charts.map:LETTER_WIDTH": "reports.charts.map_labels:LETTER_WIDTH",
    **_names("reports.charts.series", "analysis.thinning", "COLUMNS DAY Points"),
    "reports.charts.map:Box": "reports.charts.map_labels:Box",
    "stations.admin.base:NumberField": "stations.forms:NumberField",
    "stations.ingest.loading:COUNTS": "stations.ingest.recording:COUNTS",
    "stations.stored:MEASURED": "stations.quantities:ASSESSED",
    "stations.versions:hold": "stations.versions:lock_readings",
    "stations.versions:take_turn": "stations.versions:lock_versions",
    "windsite.catalogue:PLURAL_FORMS": "windsite.moved:_PERSIAN_PLURAL_FORMS",
    "windsite.core.formats:said": "windsite.core.formats:format_message",
    "windsite.core.jobs:Chore": "windsite.core.jobs:PeriodicTask",
    "windsite.core.jobs:chores": "windsite.core.jobs:periodic_tasks",
    "windsite.core.jobs:hurry": "windsite.core.jobs:wake_workers",
    "windsite.core.jobs:unhurried": "windsite.core.jobs:without_waking_workers",
    "windsite.core.storage:Kept": "windsite.core.storage:StoredFile",
    "windsite.core.storage:keep": "windsite.core.storage:store_file",
    "windsite.operations.views:LOW_DISK": "windsite.operations.status:LOW_DISK",
    "windsite.models:digest": "windsite.core.tokens:digest",
}
_PERSIAN_PLURAL_FORMS = "nplurals=2; plural=(n > 1);"
_WITH_OLD_NAMES = {old.partition(":")[0] for old in MOVED if ":" in old}


class Finder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if name in MOVED:
            return ModuleSpec(name, _OldPath())
        if name in _WITH_OLD_NAMES and (spec := PathFinder.find_spec(name, path)):
            spec.loader = _WithOldNames(name, str(spec.origin))
            return spec
        return None


class _OldPath(Loader):
    """Gives the very module of the new path, so that there is one of each class and registry."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])

    def get_code(self, name: str) -> CodeType | None:  # for `python -m`
        return SourceFileLoader(name, str(import_module(name).__file__)).get_code(name)


class _WithOldNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_old_name, module.__name__)
        super().exec_module(module)


def _old_name(module: str, name: str) -> Any:
    if (new := MOVED.get(f"{module}:{name}")) is None:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return resolve_name(new)
