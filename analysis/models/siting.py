"""Where a station's wind is carried to: standard conditions, candidate sites and maps."""

from functools import partial
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models, transaction
from django.db.models.fields.files import FieldFile
from django.db.models.signals import post_delete
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from analysis.atlas.stability import HIGHEST
from analysis.atlas.tables import ROUGHEST
from analysis.models.atlas import Raster, Surroundings, measure, reach_of_roughness
from stations.models import Station
from windsite.core.job_model import Job


class StandardWind(models.Model):
    """A station's wind at 40 m over level, open ground, in standard air and over all hours."""

    class Basis(models.TextChoices):
        DESCRIBED = "described", _("described")
        ROUGHNESS = "roughness", _("roughness only")
        ASSUMED = "assumed", _("assumed open")
        UNUSABLE = "unusable", _("cannot be used")

    station = models.OneToOneField(Station, models.CASCADE, related_name="standard_wind")
    version = models.PositiveBigIntegerField()  # the station's, when this was worked out
    basis = models.CharField(max_length=10, choices=Basis)
    measured_speed = models.FloatField()  # at the anemometer
    mean_speed = models.FloatField(null=True)  # these are null where the basis is unusable
    power_density = models.FloatField(null=True)
    k = models.FloatField(null=True)
    c = models.FloatField(null=True)
    # What the surroundings do to the mean speed at the anemometer: −0.1 is 10% less.
    exposure_effect = models.FloatField(null=True)
    has_cautions = models.BooleanField(default=False)
    source = models.JSONField()  # an `analysis.siting.sources.Source`

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.station)


class CandidateSite(Job):
    """The job surveys its ground. Its wind follows from that and the station's latest figures."""

    OWN_SLIPS = models.Q()

    station = models.ForeignKey(
        Station,
        models.CASCADE,
        related_name="candidate_sites",
        verbose_name=_("station"),
        help_text=_("The station whose wind, surroundings and maps are used."),
    )
    name = models.CharField(_("name"), max_length=120)
    latitude = measure(_("latitude"), -90, 90)
    longitude = measure(_("longitude"), -180, 180)
    elevation = measure(
        _("elevation (m)"),
        -450,
        9000,
        null=True,
        blank=True,
        help_text=_("For the air's density. Left empty, it is the map's or else the station's."),
    )
    roughness = measure(
        _("roughness length (m)"),
        0,
        ROUGHEST,
        null=True,
        blank=True,
        help_text=_("Left empty, it is the map's or else the station's. 0 is water."),
    )
    roughness_reach = reach_of_roughness()
    survey = models.JSONField(null=True, editable=False)  # an `analysis.siting.surveys.Survey`

    class Meta:
        ordering = ["name", "pk"]
        verbose_name = _("candidate site")
        verbose_name_plural = _("candidate sites")

    def __str__(self) -> str:
        return self.name


class WindMap(Job):
    OWN_SLIPS = models.Q()

    station = models.ForeignKey(
        Station, models.CASCADE, related_name="wind_maps", verbose_name=_("station")
    )
    height = measure(_("hub height (m)"), 10, HIGHEST, default=80)
    radius = measure(_("reach from the station (km)"), 1, 20, default=5)
    nodes = models.PositiveSmallIntegerField(
        _("nodes along a side"),
        default=100,
        validators=[MinValueValidator(10), MaxValueValidator(400)],
    )
    file = models.FileField(upload_to="maps", editable=False, blank=True)
    summary = models.JSONField(null=True, editable=False)  # an `analysis.siting.maps.Summary`

    class Meta:
        ordering = ["station", "height", "radius", "nodes"]
        verbose_name = _("wind map")
        verbose_name_plural = _("wind maps")
        constraints = [
            models.UniqueConstraint(
                fields=["station", "height", "radius", "nodes"], name="wind_map_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.station}, {self.height:g} m"


def discard(file: FieldFile) -> None:
    """Remove a stored file, once nothing can bring back the row that named it."""
    if file.name:
        transaction.on_commit(partial(file.storage.delete, file.name), robust=True)


@receiver(post_delete, sender=Raster)
@receiver(post_delete, sender=WindMap)
def discard_file(instance: Raster | WindMap, **kwargs: Any) -> None:
    discard(instance.file)


@receiver(post_delete, sender=Surroundings)
def discard_maps(instance: Surroundings, **kwargs: Any) -> None:
    WindMap.objects.filter(station=instance.station_id).delete()
