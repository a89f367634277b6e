"""Screening a region from files alone, for the command and for Python."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from zipfile import ZipFile, is_zipfile

from analysis.atlas.rasters import SUFFIXES, MapFile, tiles_of
from analysis.land import osm
from analysis.land.exclusions import Cover, Exclusion
from analysis.land.features import Features, reaches
from analysis.land.rules import LONGEST_SETBACK, NEAR_KM, Rules, kind_named, parse_classes
from analysis.land.screening import Layers
from analysis.land.vectors import is_extract, open_layers, read_area, read_features
from analysis.land.wind_maps import WindRaster
from windsite.core.messages import Refusal

File = str | PathLike[str]
GRID_KM = 300  # from the region, beyond which a grid or a road is taken to be another place's


@dataclass(frozen=True)
class Named:
    """A file, and what follows its name after a colon: a layer, classes or a coordinate system."""

    path: Path
    part: str = ""
    crs: str = ""

    @classmethod
    def of(cls, file: File) -> "Named":
        """Parse such as `all.gpkg:towns`, `cover.tif:1-2` or `roads.zip:EPSG:32641`."""
        text, crs = str(file), ""
        if not Path(text).exists() and ":EPSG:" in text.upper():
            at = text.upper().rindex(":EPSG:")
            text, crs = text[:at], text[at + 1 :]
        name, _colon, part = text.rpartition(":")
        if name and not Path(text).exists() and Path(name).exists():
            return cls(Path(name), part, crs)
        return cls(Path(text), "", crs)


def is_raster(path: Path, name: str = "") -> bool:
    names = [name or path.name]
    if is_zipfile(path):
        with ZipFile(path) as archive:
            names = archive.namelist()
    return any(each.lower().endswith(SUFFIXES) for each in names)


def read_layers(
    region: File,
    wind: Sequence[File],
    elevation: Sequence[File] = (),
    exclude: Sequence[tuple[File, float]] = (),
    grid: File | None = None,
    roads: File | None = None,
    extract: File | None = None,
    rules: Rules | None = None,
    crs: str = "",
) -> Layers:
    """Read a screening's files. `crs` is the coordinate system of those that state none."""
    rules, named = rules or Rules(), Named.of(region)
    area = read_area(named.path, crs=named.crs, layer=named.part, usual_crs=crs)
    files = _Files(area, crs)
    exclusions = [one for file, setback in exclude for one in files.exclusions(file, setback)]
    lines = {"grid": files.lines(grid, "grid"), "roads": files.lines(roads, "roads")}
    if extract:
        of_extract = files.of_extract(Path(extract))
        exclusions += [Exclusion(k, one, rules.setbacks[k], k) for k, one in of_extract.items()]
        lines = {kind: given or of_extract.get(kind) for kind, given in lines.items()}
    rasters = [WindRaster.of(files.raster(Named.of(file))) for file in wind]
    heights = [files.raster(Named.of(file)) for file in elevation]
    return Layers(area, rasters, heights, exclusions, lines["grid"], lines["roads"], rules=rules)


@dataclass(frozen=True)
class _Files:
    """Reads files, and refuses those that lie outside the region."""

    area: object
    crs: str

    def raster(self, named: Named) -> MapFile:
        source = MapFile(named.path, named.crs, usual_crs=self.crs, wind_map=True)
        with tiles_of(source) as tiles:
            self._check_near(named.path, [tile.bounds for tile in tiles], 0)
        return source

    def exclusions(self, file: File, setback: float) -> list[Exclusion]:
        named = Named.of(file)
        if not 0 <= setback <= LONGEST_SETBACK:
            raise Refusal(
                "Give %(name)s a setback of 0 to %(most)d m.",
                name=named.path.name,
                most=LONGEST_SETBACK,
            )
        name = named.path.name.split(".")[0] or named.path.name
        if is_raster(named.path):
            cover = Cover(self.raster(named), parse_classes(named.part))
            cover.check()
            return [Exclusion(name, cover, setback, kind_named(name))]
        if not named.part and is_extract(named.path):
            raise Refusal(
                "%(name)s holds several kinds of layer, which need different setbacks. Give it "
                "with --osm, or choose one kind, as in %(name)s:%(kind)s.",
                name=named.path.name,
                kind=osm.KINDS[0],
            )
        kind = kind_named(named.part or name)
        name = f"{name}:{named.part}" if named.part else name
        return [Exclusion(name, self._features(named, NEAR_KM), setback, kind)]

    def lines(self, file: File | None, kind: str) -> Features | None:
        if file is None:
            return None
        named = Named.of(file)
        if not named.part and is_extract(named.path):
            named = Named(named.path, kind)
        return self._features(named, GRID_KM)

    def of_extract(self, path: Path) -> dict[str, Features]:
        if not is_extract(path):
            raise Refusal(
                "%(name)s is not an OpenStreetMap extract. Give an .osm.pbf or .osm file.",
                name=path.name,
            )
        with open_layers(path) as layers:
            found = {kind: features for kind, read in layers.items() if len(features := read())}
        self._check_near(path, [one.bounds for one in found.values()], NEAR_KM)
        return {kind: found[kind] for kind in osm.KINDS if kind in found}

    def _features(self, named: Named, kilometres: float) -> Features:
        features = read_features(named.path, crs=named.crs, layer=named.part, usual_crs=self.crs)
        self._check_near(named.path, [features.bounds], kilometres)
        return features

    def _check_near(self, path: Path, boxes: Sequence[Sequence[float]], kilometres: float) -> None:
        if not any(reaches(bounds, self.area, kilometres) for bounds in boxes):
            raise Refusal(
                "%(name)s lies outside the region. Check that it is of the right place, and that "
                "its coordinate system and the order of its coordinates are right.",
                name=path.name,
            )
