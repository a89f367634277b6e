"""The catalogue of turbines whose yield is worked out for every station."""

from typing import Any

from django.db import models, transaction
from django.db.models.signals import post_delete
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from analysis.models.seeding import seeds
from analysis.turbines.catalogue import with_sources
from analysis.wind.power_curves import (
    REFERENCE_SPEEDS,
    SPECIAL_CLASS,
    USUAL_HIGHEST_TEMPERATURE,
    PowerCurve,
)
from stations.models import Station
from stations.versions import touch

FIGURES = ("rated_power", "hub_height", "rotor_diameter", "cut_in", "cut_out")
DESIGN = ("iec_class", "highest_temperature")


class Turbine(models.Model):
    name = models.CharField(_("name"), max_length=120, unique=True)
    active = models.BooleanField(
        _("in use"), default=True, help_text=_("Work out its yield for every station.")
    )
    rated_power = models.FloatField(_("rated power (kW)"))
    hub_height = models.FloatField(_("hub height (m)"))
    rotor_diameter = models.FloatField(_("rotor diameter (m)"), null=True, blank=True)
    cut_in = models.FloatField(_("cut-in speed (m/s)"))
    cut_out = models.FloatField(_("cut-out speed (m/s)"))
    iec_class = models.CharField(
        _("IEC class"),
        max_length=3,
        blank=True,
        choices=[(name, name) for name in (*REFERENCE_SPEEDS, SPECIAL_CLASS)],
    )
    highest_temperature = models.PositiveSmallIntegerField(
        _("highest working temperature (°C)"), default=USUAL_HIGHEST_TEMPERATURE
    )
    points = models.JSONField(_("power curve"))  # [[m/s, kW], ...] at 1.225 kg/m³
    # The thrust coefficient at each of those points. With none, it is estimated.
    thrust = models.JSONField(_("thrust curve"), default=list, blank=True)
    source = models.CharField(_("source of the curve"), max_length=255, blank=True)

    class Meta:
        ordering = ["rated_power", "name"]
        verbose_name = _("turbine")
        verbose_name_plural = _("turbines")

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        """Refuses a curve that makes no sense, which would stop every station's figures."""
        curve = self.curve
        with transaction.atomic():
            before = Turbine.objects.filter(pk=self.pk, active=True).first()
            super().save(*args, **kwargs)
            if (before.curve if before else None) != (curve if self.active else None):
                _make_yields_stale()

    @property
    def curve(self) -> PowerCurve:
        return PowerCurve(
            name=self.name,
            speeds=tuple(speed for speed, _power in self.points),
            power=tuple(power for _speed, power in self.points),
            thrust=tuple(self.thrust),
            **{name: getattr(self, name) for name in (*FIGURES, *DESIGN)},
        )


def active_curves() -> list[PowerCurve]:
    """Smallest first."""
    return [turbine.curve for turbine in Turbine.objects.filter(active=True)]


def fields_of(curve: PowerCurve) -> dict[str, Any]:
    """A `Turbine`'s values for this curve."""
    return {
        "name": curve.name,
        "points": [list(point) for point in zip(curve.speeds, curve.power, strict=True)],
        **{name: getattr(curve, name) for name in (*FIGURES, *DESIGN)},
    }


def _make_yields_stale() -> None:
    touch(Station.objects.values_list("pk", flat=True), neighbours=False)


@receiver(post_delete, sender=Turbine)
def forget_yield(instance: Turbine, **kwargs: Any) -> None:
    if instance.active:
        _make_yields_stale()


@seeds("Turbine")
def start_catalogue(turbines: models.QuerySet[Turbine]) -> None:
    """Fill an empty catalogue. One that staff have changed is theirs."""
    if set(DESIGN) <= {field.name for field in turbines.model._meta.fields} and not turbines:
        turbines.bulk_create(
            turbines.model(source=source, **fields_of(curve))
            for curve, source in with_sources().items()
        )
