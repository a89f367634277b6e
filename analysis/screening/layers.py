"""Storing an uploaded layer, and what was understood of it."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from django.core.files import File
from django.db import transaction

from analysis.models.land import LandLayer
from analysis.serialization import from_json
from windsite.core import jobs
from windsite.core.locks import exclusive
from windsite.core.messages import Message
from windsite.core.storage import scratch_file

SIDE_FILES = (".shx", ".dbf", ".prj", ".cpg", ".hdr", ".tfw")
# GIS programs leave these beside a layer. They hold nothing that we need.
IGNORED = (".qmd", ".qpj", ".qix", ".sbn", ".sbx", ".ovr", ".shp.xml", ".aux.xml")


@dataclass(frozen=True)
class Understood:
    bounds: tuple[float, float, float, float]  # west, south, east and north, in degrees
    system: str = ""  # a raster's coordinate system
    # Points, lines and areas, by the kind that they count as.
    counts: dict[str, tuple[int, int, int]] = field(default_factory=dict)
    drawn: int = 0  # features in the preview
    cell: float | None = None  # a raster's, in m
    low: float | None = None  # of its values
    high: float | None = None
    quantity: str = ""  # of a wind raster
    height: float | None = None
    notes: list[Message] = field(default_factory=list)


def understood(layer: LandLayer) -> Understood | None:
    return from_json(Understood, layer.understood) if layer.understood else None


def receive(files: Sequence[File[Any]], **settings: Any) -> tuple[list[LandLayer], list[LandLayer]]:
    """Store uploaded files to be read. Return the new layers, and those that were there already."""
    new, known = [], []
    for file in _bundled(files):
        digest = hashlib.sha256()
        for chunk in file.chunks():
            digest.update(chunk)
        # In turn, so that a second click finds what the first has stored.
        with exclusive("layers", wait=True), transaction.atomic():
            same = LandLayer.objects.filter(checksum=digest.hexdigest())
            if stored := same.filter(**{k: v for k, v in settings.items() if v}).first():
                known.append(stored)
                continue
            name = Path(str(file.name)).name.split(".")[0][:120] or "layer"
            layer = LandLayer(name=name, checksum=digest.hexdigest(), **settings)
            layer.file.save(str(file.name), file)
            jobs.submit(layer)
            new.append(layer)
    return new, known


def _bundled(files: Sequence[File[Any]]) -> list[File[Any]]:
    """Return the files, with a Shapefile or a grid and the files that go with it in one zip."""
    groups = defaultdict(list)
    for file in files:
        if not str(file.name).lower().endswith(IGNORED):
            groups[Path(str(file.name)).stem].append(file)
    bundled: list[File[Any]] = []
    for stem, group in groups.items():
        if len(group) == 1 or not any(str(one.name).lower().endswith(SIDE_FILES) for one in group):
            bundled += group
            continue
        packed = scratch_file()
        with ZipFile(packed, "w") as archive:
            for one in sorted(group, key=lambda one: str(one.name)):
                with archive.open(Path(str(one.name)).name, "w", force_zip64=True) as member:
                    member.writelines(one.chunks())
        bundled.append(File(packed, f"{stem}.zip"))
    return bundled
