"""Taking the grid, roads, settlements, airports, water and protected areas from OpenStreetMap."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyogrio
import shapely

from analysis.land.features import Features, check_count

LEAST_VOLTAGE = 33_000  # V; a line that is known to carry less cannot take a wind farm
_PLACES = ("city", "town", "village", "hamlet", "suburb")
_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary")
# For each of GDAL's layers: a kind of ours, and a tag with the values that belong to it.
TAGS = {
    "points": [
        ("settlements", "place", _PLACES),
        ("airports", "aeroway", ("aerodrome",)),
        ("grid", "power", ("substation",)),
    ],
    "lines": [
        ("roads", "highway", _MAIN_ROADS),
        ("water", "waterway", ("river",)),
        ("airports", "aeroway", ("runway",)),
        ("grid", "power", ("line", "substation")),
    ],
    "multipolygons": [
        ("settlements", "place", _PLACES),
        ("settlements", "landuse", ("residential",)),
        ("airports", "aeroway", ("aerodrome",)),
        ("water", "natural", ("water", "wetland")),
        ("water", "landuse", ("reservoir", "salt_pond")),
        ("protected", "boundary", ("protected_area", "national_park")),
        ("protected", "leisure", ("nature_reserve",)),
        ("grid", "power", ("substation",)),
    ],
}
KINDS = tuple(dict.fromkeys(kind for tags in TAGS.values() for kind, _key, _values in tags))
# GDAL's own settings would put most of these tags into one text, and store every other as well.
_KEYS = sorted({key for tags in TAGS.values() for _kind, key, _values in tags})
_AREAS = "aeroway,boundary,landuse,leisure,natural,place,power=substation"
_SETTINGS = f"closed_ways_are_polygons={_AREAS}\n"
_LAYER = f"osm_id=no\nother_tags=no\nattributes=name,voltage,{','.join(_KEYS)}\n"


def read_extract(path: Path) -> dict[str, Features]:
    """Return the features of each kind that an .osm or .osm.pbf file has.

    GDAL's settings are written beside the file, so it must be in a scratch folder.
    """
    settings = path.with_name("osmconf.ini")
    layers = (*TAGS, "multilinestrings", "other_relations")
    settings.write_text(_SETTINGS + "".join(f"[{layer}]\n{_LAYER}" for layer in layers))
    by_kind = defaultdict(list)
    for layer, tags in TAGS.items():
        for count, row in enumerate(_rows(path, layer, settings)):
            check_count(count)
            kinds = {kind for kind, key, values in tags if row[key] in values}
            if _is_weak(row["voltage"]):
                kinds.discard("grid")
            for kind in kinds:
                by_kind[kind].append((row["geometry"], row["name"]))
    read = {}
    for kind in filter(by_kind.__contains__, KINDS):
        shapes, names = zip(*by_kind[kind], strict=True)
        read[kind] = Features.of(shapely.from_wkb(shapes, on_invalid="fix"), names, None)
    return read


def _rows(path: Path, layer: str, settings: Path) -> Iterator[dict[str, Any]]:
    wanted = " OR ".join(
        f""""{key}" = '{value}'""" for _kind, key, values in TAGS[layer] for value in values
    )
    # Asked in SQL, GDAL keeps only this layer. Otherwise the others overflow its buffer.
    query = f"SELECT * FROM {layer} WHERE {wanted}"
    options = {"CONFIG_FILE": str(settings), "USE_CUSTOM_INDEXING": "NO"}  # ids in any order
    about, _ids, shapes, columns = pyogrio.raw.read(path, sql=query, **options)
    for values in zip(shapes, *columns, strict=True):
        yield dict(zip(("geometry", *about["fields"]), values, strict=True))


def _is_weak(voltage: str | None) -> bool:
    """Return whether every circuit, as in 20000;400, is known to be below LEAST_VOLTAGE."""
    circuits = re.findall(r"(?i)(\d{1,7}) *(kv)?", voltage or "")
    volts = [int(number) * (1000 if kilo else 1) for number, kilo in circuits]
    return bool(volts) and max(volts) < LEAST_VOLTAGE
