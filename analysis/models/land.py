"""The office's map layers, its siting rules, and each province's screening."""

from pathlib import Path
from typing import Any
from uuid import uuid4

from django.db import models, transaction
from django.db.models.signals import post_delete
from django.dispatch import receiver
from django.utils.text import get_valid_filename
from django.utils.translation import gettext_lazy as _

from analysis.land.rules import LIMITS, LONGEST_SETBACK, SETBACKS, WIND_HEIGHTS, Rules
from analysis.models.atlas import measure
from analysis.models.seeding import seeds
from analysis.models.siting import discard
from analysis.models.turbines import Turbine
from stations.models import Province
from stations.models.places import Named
from windsite.core.job_model import Job

USUAL_RULES = {"name": "Published practice", "name_fa": "رویهٔ منتشرشده"}


def layer_path(layer: "LandLayer", name: str) -> str:
    # A folder of its own, because a raster's name says what it holds and must not change.
    return f"layers/{uuid4().hex}/{get_valid_filename(Path(name).name)}"


class LandLayer(Job):
    """One layer of an uploaded file. The job reads it, and stores what was understood."""

    OWN_SLIPS = models.Q()

    class Kind(models.TextChoices):
        WIND = "wind", _("wind")
        ELEVATION = "elevation", _("elevation (m)")
        OSM = "osm", _("OpenStreetMap extract")
        SETTLEMENTS = "settlements", _("settlements")
        AIRPORTS = "airports", _("airports")
        PROTECTED = "protected", _("protected areas")
        WATER = "water", _("water")
        ROADS = "roads", _("main roads")
        GRID = "grid", _("power lines and substations")
        FARMS = "farms", _("existing wind farms")
        OTHER = "other", _("other ground to keep clear of")
        LAND_COVER = "land_cover", _("land-cover classes")

    class Quantity(models.TextChoices):
        SPEED = "speed", _("mean speed (m/s)")
        SCALE = "scale", _("Weibull's A (m/s)")
        SHAPE = "shape", _("Weibull's k")
        POWER = "power", _("power density (W/m²)")
        DENSITY = "density", _("air density (kg/m³)")

    RASTERS = (Kind.WIND, Kind.ELEVATION, Kind.LAND_COVER)
    WITH_OWN_SETBACK = (Kind.OTHER, Kind.LAND_COVER)

    name = models.CharField(_("name"), max_length=120)
    kind = models.CharField(_("what it holds"), max_length=12, choices=Kind, blank=True)
    active = models.BooleanField(_("in use"), default=True)
    quantity = models.CharField(
        _("quantity"),
        max_length=8,
        choices=Quantity,
        blank=True,
        help_text=_("For wind. Left empty, it is read from the file's name, as is the height."),
    )
    height = measure(_("height (m)"), *WIND_HEIGHTS, null=True, blank=True)
    classes = models.CharField(
        _("classes to rule out"),
        max_length=120,
        blank=True,
        help_text=_("For land cover: their codes, as in 1-2, 12."),
    )
    setback = measure(
        _("setback (m)"),
        0,
        LONGEST_SETBACK,
        null=True,
        blank=True,
        help_text=_("For land cover and other ground. The siting rules give every other setback."),
    )
    crs = models.CharField(
        _("coordinate system"),
        max_length=40,
        blank=True,
        help_text=_("An EPSG code, if the file does not state its own or states a wrong one."),
    )
    # The layers of one file share it.
    file = models.FileField(upload_to=layer_path, max_length=255, editable=False)
    part = models.CharField(max_length=255, blank=True, editable=False)
    checksum = models.CharField(max_length=64, editable=False)
    # What the job made: an `analysis.screening.layers.Understood`, the features or the coarse
    # raster, and the features that the preview draws.
    understood = models.JSONField(null=True, editable=False)
    prepared = models.FileField(max_length=255, blank=True, editable=False)
    preview = models.FileField(max_length=255, blank=True, editable=False)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("map layer")
        verbose_name_plural = _("map layers")

    def __str__(self) -> str:
        return self.name


def _setback(label: Any, kind: str) -> Any:
    return measure(label, 0, LONGEST_SETBACK, default=SETBACKS[kind])


def _rule(label: Any, name: str, **options: Any) -> Any:
    return measure(label, *LIMITS[name], default=getattr(Rules, name), **options)


class RuleSet(Named):
    indicative = models.BooleanField(
        _("indicative"),
        default=True,
        help_text=_("These follow published practice, and not the country's own regulations."),
    )
    is_default = models.BooleanField(
        _("the office's default"),
        default=False,
        help_text=_("Use it for every province that has chosen none, in place of any other."),
    )
    built_in = models.BooleanField(default=False, editable=False)
    turbine = models.ForeignKey(
        Turbine,
        models.PROTECT,
        null=True,
        blank=True,
        verbose_name=_("turbine"),
        help_text=_("Left empty, each zone takes the best of the turbines in use."),
    )
    steepest = _rule(_("steepest slope (%)"), "steepest")
    least_speed = _rule(_("least mean speed at 100 m (m/s)"), "least_speed")
    density = _rule(_("MW on a km²"), "density")
    least_zone = _rule(_("smallest zone (MW)"), "least_zone")
    settlements = _setback(_("settlements"), "settlements")
    airports = _setback(_("airports"), "airports")
    protected = _setback(_("protected areas"), "protected")
    water = _setback(_("water"), "water")
    roads = _setback(_("main roads"), "roads")
    grid = _setback(_("power lines and substations"), "grid")
    farms = _setback(_("existing wind farms"), "farms")

    class Meta:
        ordering = ["pk"]
        verbose_name = _("set of siting rules")
        verbose_name_plural = _("sets of siting rules")

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            if self.is_default:
                RuleSet.objects.exclude(pk=self.pk).update(is_default=False)
            super().save(*args, **kwargs)

    @property
    def rules(self) -> Rules:
        setbacks = {kind: float(getattr(self, kind)) for kind in SETBACKS}
        return Rules(**{name: float(getattr(self, name)) for name in LIMITS}, setbacks=setbacks)


class ProvinceRules(models.Model):
    province = models.OneToOneField(
        Province, models.CASCADE, related_name="rule_choice", verbose_name=_("province")
    )
    rule_set = models.ForeignKey(
        RuleSet, models.PROTECT, related_name="choices", verbose_name=_("set of siting rules")
    )

    class Meta:
        verbose_name = _("choice of siting rules")
        verbose_name_plural = _("choices of siting rules")

    def __str__(self) -> str:
        return f"{self.province}: {self.rule_set}"


def rules_for(province: int) -> RuleSet:
    """Return the province's choice, or else the office's default, or else the shipped set."""
    sets = RuleSet.objects.select_related("turbine")
    chosen = sets.filter(choices__province=province).first()
    return chosen or sets.order_by("-is_default", "-built_in").first() or RuleSet(**USUAL_RULES)


class Screening(Job):
    """A province's developable land. Prices are applied when it is shown."""

    OWN_SLIPS = models.Q()

    province = models.OneToOneField(Province, models.CASCADE, related_name="screening")
    # Of the layers, rules and turbines: those last asked for, and those that gave the result.
    asked = models.CharField(max_length=24, blank=True)
    made = models.CharField(max_length=24, blank=True)
    file = models.FileField(max_length=255, blank=True)  # see `analysis.land.ground`
    result = models.JSONField(null=True)  # an `analysis.land.results.Land`

    class Meta:
        default_permissions = ()
        verbose_name = _("screening of land")
        verbose_name_plural = _("screenings of land")

    def __str__(self) -> str:
        return str(self.province)


@receiver(post_delete, sender=LandLayer)
def discard_layer(instance: LandLayer, **kwargs: Any) -> None:
    discard(instance.prepared)
    discard(instance.preview)
    if not LandLayer.objects.filter(file=instance.file.name).exists():
        discard(instance.file)


@receiver(post_delete, sender=Screening)
def discard_raster(instance: Screening, **kwargs: Any) -> None:
    discard(instance.file)


@seeds("RuleSet")
def start_with_published_practice(sets: models.QuerySet[RuleSet]) -> None:
    if not sets.exists():
        sets.create(**USUAL_RULES, built_in=True)
