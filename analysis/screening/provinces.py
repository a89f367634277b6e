"""Each province's screening: when it is owed, and making it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache, reduce
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any, Self
from uuid import uuid4

import numpy as np
import shapely
from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction

from analysis.land.features import Bounds, Features, padded, reaches
from analysis.land.rules import FURTHEST_KM, NEAR_KM, SETBACKS, Rules
from analysis.models.land import LandLayer, Screening, rules_for
from analysis.models.siting import discard
from analysis.models.turbines import active_curves
from analysis.screening.layers import Understood, understood
from analysis.screening.stored import outline_of
from analysis.serialization import key_of, to_json
from analysis.wind.power_curves import PowerCurve
from stations.models import Province
from windsite.core import jobs
from windsite.core.messages import Refusal

Kind = LandLayer.Kind
LAND_METHOD = 1  # raise it with any change to a result, and every province is screened again
Usable = list[tuple[LandLayer, Understood]]


def region_of(province: Province) -> Any | None:
    """Return a province as a shapely area, in which a ring inside another is a hole."""
    area = _area(tuple(ring.tobytes() for ring in outline_of(province)))
    return None if area.is_empty else area


@lru_cache(maxsize=128)  # the schedule asks for every province several times a minute
def _area(rings: tuple[bytes, ...]) -> Any:
    parts = [shapely.Polygon(np.frombuffer(ring).reshape(-1, 2)) for ring in rings]
    whole = shapely.make_valid(parts, method="structure", keep_collapsed=False) if parts else []
    return reduce(shapely.symmetric_difference, whole, shapely.Polygon())


def usable_layers() -> Usable:
    """Return the layers in use that have been read, the newest first."""
    rows = LandLayer.objects.filter(active=True, state=LandLayer.State.DONE).order_by("-pk")
    return [(layer, found) for layer in rows if (found := understood(layer))]


def is_within_reach(layer: LandLayer, found: Understood, area: Any | None) -> bool:
    """Return whether a layer comes near enough to a province's area to count there."""
    km = 0 if layer.kind in layer.RASTERS else FURTHEST_KM if layer.kind == Kind.GRID else NEAR_KM
    return area is not None and reaches(found.bounds, area, km)


@dataclass(frozen=True)
class Inputs:
    """All that a province's screening depends on."""

    region: Any
    layers: Usable
    rules: Rules
    curves: list[PowerCurve]
    usual_elevation: float | None

    @classmethod
    def of(cls, province: Province, layers: Usable) -> Self | None:
        """Return None where no wind layer reaches the province."""
        if not any(one.kind == Kind.WIND for one, _ in layers) or not (area := region_of(province)):
            return None
        near = [(one, found) for one, found in layers if is_within_reach(one, found, area)]
        if not any(one.kind == Kind.WIND for one, _found in near):
            return None
        chosen = rules_for(province.pk)
        curves = [chosen.turbine.curve] if chosen.turbine else active_curves()
        elevations = province.stations.values_list("elevation", flat=True)
        heights = [float(height) for height in elevations if height is not None]
        is_mapped = any(one.kind == Kind.ELEVATION or f.quantity == "density" for one, f in near)
        usual = None if is_mapped or not heights else round(median(heights), -2)
        return cls(area, near, chosen.rules, curves, usual)

    @property
    def key(self) -> str:
        layers = [
            (one.checksum, one.part, one.kind, one.crs, one.classes, one.setback, found)
            + (one.name,) * (one.kind in one.WITH_OWN_SETBACK)
            for one, found in self.layers
        ]
        given = self.region.wkb, layers, self.rules, self.curves, self.usual_elevation
        return key_of(LAND_METHOD, *given)


@dataclass(frozen=True)
class Status:
    """How a province's screening stands."""

    province: Province
    has_outline: bool
    is_waiting: bool
    progress: float = 0
    error: dict[str, Any] | None = None


def status_of(provinces: Iterable[Province]) -> list[Status]:
    """Return each province's status. One that the schedule has yet to notice is waiting too."""
    layers, statuses = usable_layers(), []
    rows = {row.province_id: row for row in Screening.objects.defer("result")}
    for province in provinces:
        inputs, row = Inputs.of(province, layers), rows.get(province.pk)
        if row and inputs and row.asked == inputs.key:
            share = row.progress if row.state == row.State.RUNNING else 0
            statuses.append(Status(province, True, row.state in jobs.UNFINISHED, share, row.error))
        else:
            statuses.append(Status(province, bool(region_of(province)), bool(inputs or row)))
    return statuses


def request_outdated() -> None:
    """Ask for the screenings that a change calls for, once no layer is still being read."""
    reading = LandLayer.objects.filter(
        state__in=jobs.UNFINISHED, error__isnull=True, attempts__lte=1
    )
    if not reading.exists():
        layers = usable_layers()
        for province in Province.objects.all() if layers or Screening.objects.exists() else ():
            request(province, layers)


def request(province: Province, layers: Usable) -> Screening | None:
    """Return the province's screening, which is asked for again if it is out of date."""
    if (inputs := Inputs.of(province, layers)) is None:
        Screening.objects.filter(province=province).delete()
        return None
    with transaction.atomic():
        row, _new = Screening.objects.defer("result").get_or_create(province=province)
        is_lost = row.state == row.State.DONE and not _has_raster(row)
        if is_lost or row.asked != inputs.key:
            Screening.objects.filter(pk=row.pk).update(asked=inputs.key)
            jobs.submit(row)
    return row


def screen_now(provinces: Iterable[Province]) -> None:
    """Bring these provinces' screenings up to date in this process, as a report needs."""
    while waiting := LandLayer.objects.filter(
        state__in=jobs.UNFINISHED, error__isnull=True
    ).first():
        jobs.run_now(waiting)
    layers = usable_layers()
    for province in provinces:
        row = request(province, layers)
        if row and row.state in jobs.UNFINISHED:
            jobs.run_now(row)
        if row:
            jobs.raise_if_the_machines(row)


def make_screening(row: Screening) -> None:
    """Screen a province. If that is refused, its old result goes."""
    from analysis.land.screening import screen

    inputs = Inputs.of(row.province, usable_layers())
    if inputs is None:
        row.delete()
        return
    if row.made == inputs.key and _has_raster(row):
        return
    with TemporaryDirectory(dir=settings.WINDSITE_HOME, prefix=".") as scratch:
        path = Path(scratch, "land.tif")
        try:
            land = screen(_layers(inputs), inputs.curves, path, row.report_progress)
        except Refusal:
            _store(row, made="", file="", result=None)
            raise
        with path.open("rb") as raster:
            name = default_storage.save(f"screenings/{uuid4().hex}.tif", File(raster))
    if not _store(row, made=inputs.key, file=name, result=to_json(land)):
        default_storage.delete(name)


def features_near(layers: Usable, kind: str, box: Bounds) -> Features | None:
    """Return the layers' features of one kind around a box, or None if no layer is of that kind."""
    from analysis.screening.reading import features_of

    parts = [features_of(one, kind, box) for one, found in layers if kind in found.counts]
    return Features.joined(parts) if parts else None


def _layers(inputs: Inputs) -> Any:
    from analysis.land.exclusions import Exclusion
    from analysis.land.screening import Layers
    from analysis.land.wind_maps import WindRaster
    from analysis.screening.reading import cover_of, features_of, map_file

    def of_kind(kind: str, kilometres: float) -> Features | None:
        return features_near(inputs.layers, kind, padded(inputs.region.bounds, kilometres))

    exclusions = [
        Exclusion(kind, features, inputs.rules.setbacks[kind], kind)
        for kind in SETBACKS
        if (features := of_kind(kind, NEAR_KM)) is not None
    ]
    wind, elevation, near = [], [], padded(inputs.region.bounds, NEAR_KM)
    for one, found in inputs.layers:
        if one.kind == Kind.WIND:
            wind.append(WindRaster(map_file(one), found.quantity, found.height or 0))
        elif one.kind == Kind.ELEVATION:
            elevation.append(map_file(one))
        elif one.kind in one.WITH_OWN_SETBACK:
            own = features_of(one, one.kind, near) if found.counts else cover_of(one)
            exclusions.append(Exclusion(one.name, own, one.setback or 0))
    grid, roads = (of_kind(kind, FURTHEST_KM) for kind in (Kind.GRID, Kind.ROADS))
    given = inputs.usual_elevation, inputs.rules
    return Layers(inputs.region, wind, elevation, exclusions, grid, roads, *given)


def _has_raster(row: Screening) -> bool:
    return bool(row.file) and default_storage.exists(str(row.file.name))


def _store(row: Screening, **values: Any) -> bool:
    """Return False if the row has been deleted meanwhile."""
    with transaction.atomic():
        stored = Screening.objects.filter(pk=row.pk)
        if before := stored.defer("result").select_for_update().first():
            discard(before.file)
        return bool(stored.update(**values))
