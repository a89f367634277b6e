"""Provinces and stations."""

from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models, transaction
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

USUAL_HEIGHT = 10  # m, of a synoptic station's anemometer


def default_timezone() -> str:
    return settings.WINDSITE_DEFAULT_TIMEZONE


def validate_timezone(name: str) -> None:
    if name not in _timezones():
        raise ValidationError(_("Give a time zone such as Asia/Tehran or UTC."))


_timezones = cache(available_timezones)


class Named(models.Model):
    name = models.CharField(_("name"), max_length=120)
    name_fa = models.CharField(_("Persian name"), max_length=120, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name_fa if self.name_fa and get_language() == "fa" else self.name


class Province(Named):
    boundary = models.JSONField(_("boundary"), null=True, blank=True, help_text="GeoJSON")

    class Meta:
        ordering = ["name"]
        verbose_name = _("province")
        verbose_name_plural = _("provinces")
        constraints = [models.UniqueConstraint(fields=["name"], name="province_name")]


class Station(Named):
    POSITION = ("latitude", "longitude", "elevation")

    code = models.CharField(_("code"), max_length=40, unique=True)
    aliases = models.JSONField(_("aliases"), default=list, blank=True)
    province = models.ForeignKey(
        Province,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="stations",
        verbose_name=_("province"),
    )
    # By its position. Better outlines or a new position may then give it another.
    province_inferred = models.BooleanField(default=False, editable=False)
    latitude = models.FloatField(
        _("latitude"),
        null=True,
        blank=True,
        validators=[MinValueValidator(-90), MaxValueValidator(90)],
    )
    longitude = models.FloatField(
        _("longitude"),
        null=True,
        blank=True,
        validators=[MinValueValidator(-180), MaxValueValidator(180)],
    )
    elevation = models.FloatField(
        _("elevation (m)"),
        null=True,
        blank=True,
        validators=[MinValueValidator(-450), MaxValueValidator(9000)],
    )
    anemometer_height = models.FloatField(
        _("anemometer height (m)"),
        default=USUAL_HEIGHT,
        validators=[MinValueValidator(1), MaxValueValidator(300)],
    )
    height_confirmed = models.BooleanField(
        _("the height is known"),
        default=False,
        help_text=_("Until this is ticked, a height of 10 m is shown as assumed."),
    )
    roughness = models.FloatField(
        _("roughness length (m)"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0.0001), MaxValueValidator(4)],
    )
    shear_exponent = models.FloatField(
        _("shear exponent"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(0.6)],
    )
    timezone = models.CharField(
        _("time zone"), max_length=64, default=default_timezone, validators=[validate_timezone]
    )
    # Raised by `stations.versions.touch` alone, in the transaction of the change.
    version = models.PositiveBigIntegerField(_("version"), default=1, editable=False)

    class Meta:
        ordering = ["name"]
        verbose_name = _("station")
        verbose_name_plural = _("stations")

    def save(self, **options: Any) -> None:
        """Save all but the version, which `stations.versions` raises if a setting changed."""
        if not self._state.adding:
            asked = options.get("update_fields")
            names = [field.name for field in self._meta.concrete_fields] if asked is None else asked
            options["update_fields"] = set(names) - {"id", "version"}
        with transaction.atomic():
            super().save(**options)

    @property
    def height_assumed(self) -> bool:
        """Return whether the anemometer's height is only the unconfirmed default."""
        return self.anemometer_height == USUAL_HEIGHT and not self.height_confirmed

    @property
    def position(self) -> tuple[float, float] | None:
        if self.latitude is None or self.longitude is None:
            return None
        return self.latitude, self.longitude


class Unchanged(models.Model):
    """A mark that nothing before `month` has changed since the station had `version`.

    `stations.versions` keeps these rows, so that new readings leave past reports alone.
    """

    station = models.ForeignKey(Station, models.CASCADE, db_index=False, related_name="+")
    month = models.DateField()
    version = models.PositiveBigIntegerField()

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["station", "month"], name="one_unchanged")]

    def __str__(self) -> str:
        return f"{self.station_id} before {self.month:%Y-%m}: {self.version}"
