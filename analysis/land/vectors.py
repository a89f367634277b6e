"""Reading a file of points, lines or areas, in any of the formats that we list.

A format is told by its first bytes. GDAL sees only a copy, in a scratch folder, of a Shapefile, a
GeoPackage or an OpenStreetMap extract, so it opens no other format and nothing that a file names.
"""

import re
import sqlite3
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import cache, partial
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any

import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS

from analysis.atlas.frame import named_crs
from analysis.land import osm, text_layers
from analysis.land.features import Features, check_count
from analysis.land.text_layers import System
from stations.readers.files.sources import Source, open_sources
from stations.readers.files.text import excerpt, name_key
from windsite.core.messages import Refusal, naming

HEAD_BYTES = 8192  # GDAL tells a format by fewer
MOST_LAYERS = 30
_XML = r"\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*)*+"
SIGNATURES = {
    "shp": r"\x00\x00\x27\x0a",
    "gpkg": r"SQLite format 3\x00",
    "pbf": r"\x00\x00..\n\tOSMHeader",
    "osm": _XML + r"<osm\b",
    "kml": _XML + r"<(?:\w+:)?kml\b",
    "geojson": r"\s*\{",
}
BINARY = ("shp", "gpkg", "pbf")
SIDE_FILES = (".shx", ".dbf", ".prj", ".cpg")
# An extract's first bytes hold nothing that GDAL could take for another format.
_NOT_OSM = re.compile(
    r"<(?!/|\?xml|!--|(?:osm|bounds?|note|meta|remark|node|way|relation|tag|nd|member)\b|\w*$)"
    r"|opengis"
)
_OLD_VIEWS = r"(st_)?(spatial_ref_sys|geometry_columns)"
Layers = dict[str, Callable[[], Features]]  # each is read when it is called


def read_features(
    path: Path, name: str = "", crs: str = "", layer: str = "", usual_crs: str = ""
) -> Features:
    """Return the features of one layer of a file, or else of all.

    `crs` overrides the file's coordinate system, and `usual_crs` stands in where it has none.
    """
    with open_layers(path, name, crs, usual_crs) as layers:
        chosen = [key for key in layers if not layer or name_key(key) == name_key(layer)]
        if not chosen:
            raise Refusal(
                "The file has no layer “%(layer)s”. Choose one of: %(layers)s.",
                layer=layer,
                layers=", ".join(layers),
            )
        if not len(features := Features.joined([layers[key]() for key in chosen])):
            raise Refusal("The file holds no points, lines or areas. Check what was exported.")
        return features


def read_area(
    path: Path, name: str = "", crs: str = "", layer: str = "", usual_crs: str = ""
) -> Any:
    """Return the union of a file's areas, in longitude and latitude. A closed line is an area."""
    shapes = shapely.get_parts(
        shapely.get_parts(read_features(path, name, crs, layer, usual_crs).shapes)
    )
    areas = [*shapes[shapely.get_dimensions(shapes) == 2]]
    areas = areas or [shapely.Polygon(ring) for ring in shapes[shapely.is_ring(shapes)]]
    if not areas:
        with naming(name or path.name):
            raise Refusal("The file holds no area. Give a polygon, and not points or lines.")
    return shapely.union_all(areas)


def is_extract(path: Path) -> bool:
    """Return whether a file is from OpenStreetMap, whose layers are named by their kinds."""
    with naming(path.name):
        return any(_format_of(source) in ("osm", "pbf") for source in open_sources(path))


@contextmanager
def open_layers(path: Path, name: str = "", crs: str = "", usual_crs: str = "") -> Iterator[Layers]:
    """Give a file's layers by their names. A zip may hold several files."""
    with naming(name or path.name), TemporaryDirectory() as scratch, warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # GDAL's, of shapes that we then repair
        system = System(*(named_crs(each) if each else None for each in (crs, usual_crs)))
        sources = open_sources(path, name or None)
        known = [(source, form) for source in sources if (form := _format_of(source))]
        if path.suffix.lower() == ".shp" and len(sources) == 1:
            sources += [one for side in _beside(path) for one in open_sources(side)]
        layers: Layers = {}
        try:
            for number, (source, form) in enumerate(known or [(one, "") for one in sources]):
                copy = Path(scratch, str(number), f"layer.{form}")
                for key, read in _layers_of(source, form, sources, copy, system).items():
                    layers[f"{key} {number + 1}" if key in layers else key] = read
                if len(layers) > MOST_LAYERS:
                    raise Refusal(
                        "The file has more layers than the limit of %(limit)d. Export those that "
                        "are needed.",
                        limit=MOST_LAYERS,
                    )
            yield layers
        except (DataSourceError, DataLayerError, sqlite3.DatabaseError) as error:
            raise Refusal(
                "The file is damaged or cut short (%(cause)s). Copy or download it again.",
                cause=excerpt(str(error).replace(scratch, ""), 120),
            ) from error


def _format_of(source: Source) -> str:
    if source.is_workbook or source.name.lower().endswith(SIDE_FILES):
        return ""
    start = source.first_bytes(HEAD_BYTES)
    for form, signature in SIGNATURES.items():
        head = start.decode("latin-1" if form in BINARY else source.encoding or "utf-8", "ignore")
        if re.match(signature, head, re.DOTALL):
            return "" if form == "osm" and _NOT_OSM.search(head) else form
    return ""


def _layers_of(
    source: Source, form: str, beside: list[Source], copy: Path, system: System
) -> Layers:
    stem = PurePosixPath(source.name).stem
    if form == "kml":
        return {stem: partial(text_layers.read_kml, source)}
    if form in ("", "geojson"):
        read = text_layers.read_geojson if form else text_layers.read_points
        return {stem: partial(read, source, system)}
    copy.parent.mkdir()
    source.save_as(copy)
    if form == "shp":
        _copy_side_files(source, beside, copy)
        return {stem: partial(_read_with_gdal, copy, "layer", system)}
    if form == "gpkg":
        return {table: partial(_read_with_gdal, copy, table, system) for table in _tables(copy)}
    extract = cache(partial(osm.read_extract, copy))

    def of_kind(kind: str) -> Features:
        return extract().get(kind) or Features.joined([])

    return {kind: partial(of_kind, kind) for kind in osm.KINDS}


def _beside(path: Path) -> list[Path]:
    alike = (other for other in path.parent.iterdir() if other.stem == path.stem)
    return [other for other in alike if other.suffix.lower() in SIDE_FILES]


def _copy_side_files(source: Source, beside: list[Source], copy: Path) -> None:
    stem = PurePosixPath(source.name).stem.lower()
    for other in beside:
        name = PurePosixPath(other.name.lower())
        if (other.folder, name.stem) == (source.folder, stem) and name.suffix in SIDE_FILES:
            other.save_as(copy.with_suffix(name.suffix))
    if not copy.with_suffix(".shx").exists():
        raise Refusal(
            "A Shapefile is several files. Give its .shp, .shx, .dbf and .prj files together, or "
            "in one zip."
        )


def _tables(path: Path) -> list[str]:
    """Return a GeoPackage's tables of features. A view or a virtual table could run any query."""
    with closing(sqlite3.connect(path)) as database:
        listed = database.execute("SELECT name, sql FROM sqlite_master WHERE type != 'trigger'")
        made = {name: sql or "" for name, sql in listed}
        plain = r"(?is)$|CREATE (TABLE|(UNIQUE )?INDEX|VIRTUAL TABLE \S+ USING rtree)\b"
        odd = {name for name, sql in made.items() if not re.match(plain, sql)}
        # Older programs add views of their own, which GDAL never reads.
        if "gpkg_contents" in made and all(re.fullmatch(_OLD_VIEWS, name) for name in odd):
            query = "SELECT table_name FROM gpkg_contents WHERE data_type = 'features'"
            return [name for (name,) in database.execute(query) if name in made.keys() - odd]
    raise Refusal(
        "The file is not a GeoPackage of plain tables. Export the layer to a new GeoPackage."
    )


def _read_with_gdal(path: Path, layer: str, system: System) -> Features:
    info = pyogrio.read_info(path, layer=layer)
    check_count(info["features"])
    stated = CRS(info["crs"]) if info["crs"] and "Undefined" not in info["crs"][:40] else None
    crs = system.of(stated)
    field = text_layers.name_field(info["fields"])
    try:
        _about, _ids, shapes, columns = pyogrio.raw.read(
            path, layer=layer, columns=[field] if field else []
        )
    except UnicodeDecodeError:  # a Shapefile may cut a name within a letter, and we can do without
        _about, _ids, shapes, columns = pyogrio.raw.read(path, layer=layer, columns=[])
    names = columns[0] if len(columns) else [""] * len(shapes)
    return Features.of(shapely.from_wkb(shapes, on_invalid="fix"), names, crs)
