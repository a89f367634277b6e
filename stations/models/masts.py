"""A mast's sensors, cleaning and readings, and a station's long-term reference.

The times of settings and cleaning are the logger's own, and only stored as if they were UTC.
"""

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from stations.models.places import Station
from stations.models.uploads import Upload

SENSOR_KINDS = {
    "speed": _("anemometer"),
    "direction": _("vane"),
    "temperature": _("thermometer"),
    "pressure": _("barometer"),
}
MOST_RESCALING = 2  # a certificate that is further from the logger's slope is a slip


def _between(low: float, high: float) -> list[MinValueValidator | MaxValueValidator]:
    return [MinValueValidator(low), MaxValueValidator(high)]


class Mast(models.Model):
    """A station's logger."""

    station = models.OneToOneField(Station, models.CASCADE, verbose_name=_("station"))
    utc_offset = models.FloatField(
        _("hours by which the clock is ahead of UTC"),
        null=True,
        blank=True,
        validators=_between(-48, 48),
        help_text=_("3.5 for Iran. It applies to every file that states no time zone."),
    )
    stamps_at_end = models.BooleanField(_("a stamp ends its period"), null=True, blank=True)

    class Meta:
        verbose_name = _("mast's logger")
        verbose_name_plural = _("masts' loggers")

    def __str__(self) -> str:
        return str(self.station)


class Sensor(models.Model):
    station = models.ForeignKey(
        Station, models.CASCADE, related_name="sensors", verbose_name=_("station")
    )
    name = models.CharField(_("name"), max_length=120)
    kind = models.CharField(_("kind"), max_length=12, choices=SENSOR_KINDS)
    height = models.FloatField(_("height (m)"), null=True, blank=True, validators=_between(0, 300))
    bearing = models.FloatField(
        _("boom's bearing (°)"), null=True, blank=True, validators=_between(0, 360)
    )
    in_use = models.BooleanField(
        _("in use"),
        default=True,
        help_text=_("Untick it to leave the sensor out. A deleted one returns with the next file."),
    )

    class Meta:
        ordering = ["station_id", "pk"]
        verbose_name = _("sensor")
        verbose_name_plural = _("sensors")
        constraints = [models.UniqueConstraint(fields=["station", "name"], name="one_sensor")]

    def __str__(self) -> str:
        return f"{self.station}: {self.name}"


class SensorSetting(models.Model):
    sensor = models.ForeignKey(Sensor, models.CASCADE, related_name="settings")
    start = models.DateTimeField(_("from"), null=True, blank=True)
    end = models.DateTimeField(_("until"), null=True, blank=True)
    mean = models.CharField(_("column of means"), max_length=120)
    std = models.CharField(_("column of deviations"), max_length=120, blank=True)
    max = models.CharField(_("column of maxima"), max_length=120, blank=True)
    logger_slope = models.FloatField(_("logger's slope"), null=True, blank=True)
    logger_offset = models.FloatField(_("logger's offset"), null=True, blank=True)
    slope = models.FloatField(_("certificate's slope"), null=True, blank=True)
    offset = models.FloatField(_("certificate's offset"), null=True, blank=True)

    class Meta:
        ordering = [models.F("start").asc(nulls_first=True), "pk"]
        verbose_name = _("calibration")
        verbose_name_plural = _("columns and calibrations, by the logger's clock")

    def __str__(self) -> str:
        return self.mean

    def clean(self) -> None:
        if self.start and self.end and self.end <= self.start:
            raise ValidationError({"end": _("The period ends before it starts.")})
        if self.slope is None and self.offset is None:
            return
        if not (self.slope and self.logger_slope) or None in (self.offset, self.logger_offset):
            raise ValidationError(_("Give both slopes and both offsets, or no certificate."))
        if not 1 / MOST_RESCALING <= self.slope / self.logger_slope <= MOST_RESCALING:
            raise ValidationError(_("The two slopes are far apart. Check their decimal points."))


class CleaningPeriod(models.Model):
    class State(models.TextChoices):
        ACCEPTED = "accepted", _("left out")
        DISMISSED = "dismissed", _("kept")

    station = models.ForeignKey(Station, models.CASCADE, related_name="cleaning")
    sensor = models.CharField(max_length=120, blank=True)  # see `stations.sensors.Span`
    start = models.DateTimeField()
    end = models.DateTimeField()
    reason = models.CharField(max_length=120, blank=True)
    state = models.CharField(max_length=9, choices=State)
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    decided_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["start", "sensor"]
        verbose_name = _("period of cleaning")
        constraints = [
            models.UniqueConstraint(fields=["station", "sensor", "start", "end"], name="one_period")
        ]

    def __str__(self) -> str:
        return f"{self.station}: {self.sensor} {self.start:%Y-%m-%d %H:%M}"


class Block(models.Model):
    """A month or less of one upload's columns, as they were read. See `stations.masts.blocks`."""

    station = models.ForeignKey(Station, models.PROTECT, db_index=False, related_name="blocks")
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="blocks")
    kind = models.CharField(max_length=9)  # "mast" or "reference"
    first = models.DateTimeField()
    last = models.DateTimeField()
    zone_assumed = models.BooleanField()  # so its times are as written, and not UTC
    names = models.JSONField()
    packed = models.BinaryField()
    # Of a reference, where its file gives them.
    height = models.FloatField(null=True)
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)

    class Meta:
        default_permissions = ()
        # A station's blocks of a period.
        indexes = [models.Index(fields=["station", "kind", "last"], name="blocks_of_station")]

    def __str__(self) -> str:
        return f"{self.station}: {self.first:%Y-%m}"


class ReferenceStation(models.Model):
    station = models.OneToOneField(
        Station, models.CASCADE, related_name="reference_choice", verbose_name=_("station")
    )
    reference = models.ForeignKey(
        Station,
        models.CASCADE,
        related_name="+",
        verbose_name=_("its long-term reference"),
        help_text=_("It takes the place of any reference series that was uploaded."),
    )

    class Meta:
        verbose_name = _("reference station")
        verbose_name_plural = _("reference stations")

    def __str__(self) -> str:
        return f"{self.station}: {self.reference}"

    def clean(self) -> None:
        if self.station_id and self.station_id == self.reference_id:
            raise ValidationError({"reference": _("A station cannot be its own reference.")})
