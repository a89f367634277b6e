"""Reading a stored layer: telling its kind, checking it, and preparing it for screenings."""

import json
import re
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import shapely
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction

from analysis.atlas.rasters import MapFile, tiles_of
from analysis.land import previews
from analysis.land.exclusions import Cover, about_elevation
from analysis.land.features import Bounds, Features
from analysis.land.on_files import is_raster
from analysis.land.rules import kind_named, parse_classes
from analysis.land.vectors import is_extract, open_layers
from analysis.land.wind_maps import ELEVATIONS, POSSIBLE, WindRaster, is_own_map, quantity_named
from analysis.models.land import LandLayer
from analysis.models.siting import discard
from analysis.screening.layers import Understood
from analysis.serialization import to_json
from windsite.core import jobs
from windsite.core.messages import Refusal

Kind = LandLayer.Kind
SIDES = ("west", "south", "east", "north")
_RASTER_NAMES = {
    Kind.ELEVATION: r"elevation|(?<![a-z])d[est]m(?![a-z])|srtm|^[ns]\d\d[ew]\d{3}|ارتفاع",
    Kind.LAND_COVER: r"cover|corine|land.?use|پوشش",
}


class Read(NamedTuple):
    understood: Understood
    prepared: bytes
    preview: bytes = b""


def read_layer(layer: LandLayer) -> None:
    """Read a layer and store the outcome. If it is refused, what was made of it before goes."""
    try:
        read = _raster(layer) if is_raster(Path(layer.file.path)) else _vector(layer)
    except Refusal:
        _store(layer, None)
        raise
    _store(layer, read)


def map_file(layer: LandLayer) -> MapFile:
    return MapFile(Path(layer.file.path), layer.crs, wind_map=layer.kind == Kind.WIND)


def cover_of(layer: LandLayer) -> Cover:
    return Cover(map_file(layer), parse_classes(layer.classes))


def features_of(layer: LandLayer, kind: str, box: Bounds) -> Features:
    """Return a prepared layer's features of one kind whose own boxes reach a box."""
    west, south, east, north = map(pc.field, SIDES)
    near = (east >= box[0]) & (north >= box[1]) & (west <= box[2]) & (south <= box[3])
    wanted = near & (pc.field("kind") == kind)
    table = pq.read_table(layer.prepared.path, columns=["shape", "name"], filters=wanted)
    return Features(shapely.from_wkb(table["shape"].to_numpy()), table["name"].to_pylist())


def _raster(layer: LandLayer) -> Read:
    if not layer.kind:
        _settle(layer, kind=_raster_kind(layer))
    if layer.kind not in layer.RASTERS:
        raise Refusal(
            "The file is a raster. Choose wind, elevation or land-cover classes as what it holds."
        )
    source, quantity, height = map_file(layer), "", None
    limits: tuple[float, float] = ELEVATIONS
    if layer.kind == Kind.WIND:
        wind = WindRaster.of(source, layer.quantity, layer.height)
        quantity, height, limits = wind.quantity, wind.height, POSSIBLE[wind.quantity]
    with tiles_of(source) as tiles:
        values, bounds = previews.coarse(tiles)
        cell, system = max(tile.cell for tile in tiles), tiles[0].crs.name
    if layer.kind == Kind.LAND_COVER:
        cover_of(layer).check()
        values, limits = cover_of(layer).marked(values), (0, 1)
    picture, low, high = previews.shaded(values, bounds, limits)
    notes = [about_elevation(cell)] if layer.kind == Kind.ELEVATION else []
    figures = {"cell": cell, "low": low, "high": high, "height": height}
    found = Understood(bounds, system, quantity=quantity, notes=[*filter(None, notes)], **figures)  # type: ignore[arg-type]
    return Read(found, picture)


def _raster_kind(layer: LandLayer) -> str:
    name = Path(str(layer.file.name)).name.lower()
    with tiles_of(MapFile(Path(layer.file.path), layer.crs, wind_map=True)) as tiles:
        if is_own_map(tiles) or quantity_named(name):
            return Kind.WIND
    named = [kind for kind, pattern in _RASTER_NAMES.items() if re.search(pattern, name)]
    if len(named) != 1:
        raise _untold()
    return named[0]


def _vector(layer: LandLayer) -> Read:
    path = Path(layer.file.path)
    with open_layers(path, crs=layer.crs) as layers:
        if is_extract(path):
            _settle(layer, kind=Kind.OSM)
            by_kind = {kind: read() for kind, read in layers.items()}
        else:
            if len(layers) > 1 and not layer.part:
                _split(layer, list(layers))
            part = layer.part or next(iter(layers), "")
            features = layers[part]() if part else Features.joined([])
            _settle(layer, kind=layer.kind or kind_named(layer.part or layer.name))
            by_kind = {layer.kind: features}
    by_kind = {kind: features for kind, features in by_kind.items() if len(features)}
    _check_vector(layer, by_kind)
    whole = Features.joined(list(by_kind.values()))
    kinds = [kind for kind, features in by_kind.items() for _ in range(len(features))]
    columns = {"shape": shapely.to_wkb(whole.shapes), "name": whole.names, "kind": kinds}
    table = pa.table(columns | dict(zip(SIDES, shapely.bounds(whole.shapes).T, strict=True)))
    pq.write_table(table, prepared := pa.BufferOutputStream(), row_group_size=20_000)
    drawn = previews.some_features(whole, np.array(kinds))
    counts = {kind: features.counts for kind, features in by_kind.items()}
    found = Understood(whole.bounds, counts=counts, drawn=len(drawn["features"]))
    return Read(found, prepared.getvalue().to_pybytes(), json.dumps(drawn).encode())


def _check_vector(layer: LandLayer, by_kind: dict[str, Features]) -> None:
    if not by_kind:
        raise Refusal("The file holds no points, lines or areas. Check what was exported.")
    if not layer.kind:
        raise _untold()
    if by_kind.keys() & {*layer.RASTERS, Kind.OSM}:
        raise Refusal(
            "The file holds points, lines or areas. Choose what they are, such as settlements."
        )
    if layer.kind == Kind.ROADS and not by_kind[layer.kind].counts[1]:
        raise Refusal("Roads are lines, and the file has none. Check what it holds.")


def _untold() -> Refusal:
    return Refusal("The file's name does not say what it holds. Choose that, and save.")


@transaction.atomic
def _split(layer: LandLayer, parts: list[str]) -> None:
    """Give each of a file's layers a row. Their names say what they hold better than a choice."""
    shared = {name: getattr(layer, name) for name in ("file", "checksum", "crs", "setback")}
    own = [
        {
            "part": part,
            "name": f"{layer.name}: {part}"[:120],
            "kind": kind_named(part) or layer.kind,
        }
        for part in parts
    ]
    if LandLayer.objects.filter(pk=layer.pk, part="").update(**own[0]):
        for values in own[1:]:
            jobs.submit(LandLayer.objects.create(**shared, **values))
    layer.refresh_from_db()


def _settle(layer: LandLayer, kind: str) -> None:
    """Store the kind that was told, unless someone has chosen one meanwhile."""
    LandLayer.objects.filter(pk=layer.pk, kind=layer.kind).update(kind=kind)
    layer.kind = kind


def _store(layer: LandLayer, read: Read | None) -> None:
    contents = {"prepared": read and read.prepared, "preview": read and read.preview}
    names = {
        key: default_storage.save(f"layers/{uuid4().hex}", ContentFile(content)) if content else ""
        for key, content in contents.items()
    }
    with transaction.atomic():
        row = LandLayer.objects.filter(pk=layer.pk)
        if before := row.select_for_update().first():
            discard(before.prepared)
            discard(before.preview)
        is_stored = row.update(**names, understood=read and to_json(read.understood))
    for name in () if is_stored else filter(None, names.values()):
        default_storage.delete(name)
