"""The surroundings of a station: roughness, obstacles and maps."""

from pathlib import Path
from typing import Any
from uuid import uuid4

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.signals import post_save, pre_delete
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from analysis.atlas.stability import FLUX_LIMITS, HeatFluxes
from analysis.atlas.tables import ROUGHEST, TABLES, built_in_table
from analysis.models.seeding import seeds
from stations.models import Station
from stations.versions import touch

FARTHEST_ZONE = 100_000  # m


def measure(label: Any, lowest: float, highest: float, **options: Any) -> Any:
    """A number between two limits."""
    limits = [MinValueValidator(lowest), MaxValueValidator(highest)]
    return models.FloatField(label, validators=limits, **options)


def heat_flux(label: Any, name: str) -> Any:
    return measure(label, *FLUX_LIMITS[name], default=getattr(HeatFluxes, name))


def raster_path(raster: "Raster", name: str) -> str:
    # A folder of its own, because an SRTM tile's name is its position and must not change.
    return f"rasters/{uuid4().hex}/{Path(name).name}"


def reach_of_roughness() -> Any:
    return measure(
        _("reach of that roughness (m)"),
        10,
        FARTHEST_ZONE,
        null=True,
        blank=True,
        help_text=_("Left empty, it is 500 m over a land-cover map, and otherwise the horizon."),
    )


class RoughnessTable(models.Model):
    name = models.CharField(_("name"), max_length=120, unique=True)
    classes = models.TextField(
        _("classes"),
        help_text=_(
            "On each line a class code, its roughness length in m (0 for water) and a name."
        ),
    )

    class Meta:
        ordering = ["name"]
        verbose_name = _("roughness table")
        verbose_name_plural = _("roughness tables")

    def __str__(self) -> str:
        return self.name


class Raster(models.Model):
    class Kind(models.TextChoices):
        ELEVATION = "elevation", _("elevation (m)")
        LAND_COVER = "land_cover", _("land-cover classes")
        ROUGHNESS = "roughness", _("roughness length (m)")

    name = models.CharField(_("name"), max_length=120, unique=True)
    kind = models.CharField(_("what it holds"), max_length=12, choices=Kind)
    file = models.FileField(
        _("file"),
        upload_to=raster_path,
        max_length=255,
        help_text=_(
            "A GeoTIFF, an SRTM .hgt tile or an ESRI grid. Put neighbouring tiles, or a grid and "
            "its .prj file, in one zip."
        ),
    )
    crs = models.CharField(
        _("coordinate system"),
        max_length=255,
        blank=True,
        help_text=_("An EPSG code, if the file does not state its own or states a wrong one."),
    )
    table = models.ForeignKey(
        RoughnessTable,
        models.PROTECT,
        null=True,
        blank=True,
        verbose_name=_("roughness table"),
        help_text=_("For land-cover classes."),
    )
    bounds = models.JSONField(default=list, editable=False)  # west, south, east, north in degrees

    class Meta:
        ordering = ["name"]
        verbose_name = _("terrain map")
        verbose_name_plural = _("terrain maps")

    def __str__(self) -> str:
        return self.name


def _map(label: Any, **kinds: Any) -> Any:
    optional: dict[str, Any] = {"null": True, "blank": True, "related_name": "+"}
    return models.ForeignKey(
        Raster, models.PROTECT, limit_choices_to=kinds, verbose_name=label, **optional
    )


class Surroundings(models.Model):
    """The one roughness is `Station.roughness`, which the height laws use too."""

    station = models.OneToOneField(
        Station, models.CASCADE, related_name="surroundings", verbose_name=_("station")
    )
    roughness_reach = reach_of_roughness()
    elevation_map = _map(_("elevation map"), kind="elevation")
    cover_map = _map(_("land-cover map"), kind__in=["land_cover", "roughness"])
    land_mean = heat_flux(_("over land, mean"), "land_mean")
    land_spread = heat_flux(_("over land, spread"), "land_spread")
    water_mean = heat_flux(_("over water, mean"), "water_mean")
    water_spread = heat_flux(_("over water, spread"), "water_spread")
    # The last `analysis.siting.surveys.Survey` of the anemometer, kept because maps are slow.
    survey = models.JSONField(null=True, editable=False)

    class Meta:
        ordering = ["station__name"]
        verbose_name = _("station's surroundings")
        verbose_name_plural = _("stations' surroundings")

    def __str__(self) -> str:
        return str(self.station)

    @property
    def has_maps(self) -> bool:
        return bool(self.elevation_map_id or self.cover_map_id)


class RoughnessZone(models.Model):
    surroundings = models.ForeignKey(Surroundings, models.CASCADE, related_name="zones")
    direction = models.PositiveSmallIntegerField(
        _("sector"),
        null=True,
        blank=True,
        choices=[(centre, f"{centre}°") for centre in range(0, 360, 30)],
        help_text=_("Left empty, all round."),
    )
    start = measure(_("from (m)"), 0, FARTHEST_ZONE, default=0)
    end = measure(
        _("to (m)"),
        1,
        FARTHEST_ZONE,
        null=True,
        blank=True,
        help_text=_("Left empty, the horizon."),
    )
    roughness = measure(_("roughness length (m)"), 0, ROUGHEST, help_text=_("0 is water."))

    class Meta:
        ordering = ["pk"]
        verbose_name = _("roughness zone")
        verbose_name_plural = _("roughness by sector and distance")

    def __str__(self) -> str:
        return f"{self.roughness:g} m"


class Obstacle(models.Model):
    surroundings = models.ForeignKey(Surroundings, models.CASCADE, related_name="obstacles")
    name = models.CharField(_("name"), max_length=60, blank=True)
    bearing_1 = measure(_("first corner: bearing (°)"), 0, 360)
    distance_1 = measure(_("first corner: distance (m)"), 1, 5000)
    bearing_2 = measure(_("second corner: bearing (°)"), 0, 360)
    distance_2 = measure(_("second corner: distance (m)"), 1, 5000)
    height = measure(_("height (m)"), 0.5, 200)
    depth = measure(_("depth (m)"), 0, 1000, default=0)
    porosity = measure(
        _("porosity"), 0, 1, default=0, help_text=_("0 for a building, about 0.5 for trees.")
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("obstacle")
        verbose_name_plural = _("obstacles")

    def __str__(self) -> str:
        return self.name


def _stations_using(part: models.Model) -> list[int]:
    paths = {
        Surroundings: ["pk"],
        RoughnessZone: ["zones"],
        Obstacle: ["obstacles"],
        Raster: ["elevation_map", "cover_map"],
        RoughnessTable: ["cover_map__table"],
    }[type(part)]
    querysets = (Surroundings.objects.filter(**{path: part.pk}) for path in paths)
    return [pk for rows in querysets for pk in rows.values_list("station", flat=True)]


def make_stale(instance: models.Model, raw: bool = False, **kwargs: Any) -> None:
    origin = kwargs.get("origin")
    with_its_station = getattr(origin, "model", type(origin)) is Station
    if not (raw or with_its_station):
        touch(_stations_using(instance), neighbours=False)


for _model in (Surroundings, RoughnessZone, Obstacle, Raster, RoughnessTable):
    post_save.connect(make_stale, sender=_model)
    pre_delete.connect(make_stale, sender=_model)


@receiver(pre_delete, sender=Surroundings)
def forget_roughness(instance: Surroundings, **kwargs: Any) -> None:
    """Clear the roughness of deleted surroundings, which would otherwise stay in the verdict."""
    Station.objects.filter(pk=instance.station_id).update(roughness=None)


@seeds("RoughnessTable")
def start_tables(tables: models.QuerySet[RoughnessTable]) -> None:
    """Fill an empty list of tables. One that staff have changed is theirs."""
    if not tables.exists():
        tables.bulk_create(
            tables.model(name=name, classes=built_in_table(key)) for key, name in TABLES.items()
        )
