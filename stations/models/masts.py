"""A mast's sensors, cleaning and readings, and a station's long-term reference.

The times of settings and cleaning are the logger's own, and only stored as if they were UTC.
"""

from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from stations.models.places import Station
from stations.models.uploads import Upload
from stations.sensors import DIRECTION, LEAST_QUALITY, UNITS

SENSOR_KINDS = {
    "speed": _("anemometer"),
    "direction": _("vane"),
    "temperature": _("thermometer"),
    "pressure": _("barometer"),
}
MOST_RESCALING = 2  # a certificate that is further from the logger's slope is a slip


def _between(low: float, high: float) -> list[MinValueValidator | MaxValueValidator]:
    return [MinValueValidator(low), MaxValueValidator(high)]


class Proposed(models.Model):
    """A row that a file suggested, and that undoing it removes unless someone has saved it."""

    is_proposed = models.BooleanField(default=False, editable=False)

    class Meta:
        abstract = True

    def save(self, *, by_a_file: bool = False, **options: Any) -> None:
        self.is_proposed = by_a_file and (self.is_proposed or self._state.adding)
        super().save(**options)


class Mast(Proposed):
    """A station's logger."""

    station = models.OneToOneField(Station, models.CASCADE, verbose_name=_("station"))
    utc_offset = models.FloatField(
        _("hours by which the clock is ahead of UTC"),
        null=True,
        blank=True,
        validators=_between(-48, 48),
        help_text=_("+03:30 or 3.5 for Iran. It applies to every file that states no time zone."),
    )
    stamps_at_end = models.BooleanField(_("a stamp ends its period"), null=True, blank=True)
    least_quality = models.FloatField(
        _("least quality (%)"),
        default=LEAST_QUALITY,
        validators=_between(0, 100),
        help_text=_("A lidar's or sodar's rows of a lower quality or availability are left out."),
    )
    # These two come from a Task 43 file. See `stations.sensors.Description`.
    earlier_clocks = models.JSONField(default=list, editable=False)
    ignored = models.JSONField(default=list, editable=False)

    class Meta:
        verbose_name = _("mast's logger")
        verbose_name_plural = _("masts' loggers")

    def __str__(self) -> str:
        return str(self.station)


class Sensor(Proposed):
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
    quality = models.CharField(_("column of quality"), max_length=120, blank=True)
    unit = models.CharField(
        _("unit, where a file states none"),
        max_length=5,
        blank=True,
        choices=[(n, n) for own in UNITS.values() for n, scale in own.items() if scale != (1, 0)],
    )
    logger_slope = models.FloatField(_("logger's slope"), null=True, blank=True)
    logger_offset = models.FloatField(_("logger's offset"), null=True, blank=True)
    slope = models.FloatField(_("certificate's slope"), null=True, blank=True)
    offset = models.FloatField(
        _("certificate's offset"),
        null=True,
        blank=True,
        help_text=_("Of a vane, the bearing of its dead band."),
    )

    class Meta:
        ordering = [models.F("start").asc(nulls_first=True), "pk"]
        verbose_name = _("calibration")
        verbose_name_plural = _("columns and calibrations, by the logger's clock")

    def __str__(self) -> str:
        return self.mean

    def clean(self) -> None:
        if self.start and self.end and self.end <= self.start:
            raise ValidationError({"end": _("The period ends before it starts.")})
        kind = self.sensor.kind if hasattr(self, "sensor") else ""
        if self.unit and kind in UNITS and self.unit not in UNITS[kind]:
            raise ValidationError({"unit": _("This is a unit of another quantity.")})
        if self.slope is None and (self.offset is None or kind == DIRECTION):
            if self.offset is not None and self.logger_offset is None:
                raise ValidationError(
                    {"logger_offset": _("Give it, or 0 if the logger adds none.")}
                )
            return
        lacks_offset = kind != DIRECTION and None in (self.offset, self.logger_offset)
        if not (self.slope and self.logger_slope) or lacks_offset:
            raise ValidationError(_("Give both slopes and both offsets, or no certificate."))
        if not 1 / MOST_RESCALING <= self.slope / self.logger_slope <= MOST_RESCALING:
            raise ValidationError(_("The two slopes are far apart. Check their decimal points."))


class CleaningLog(models.Model):
    """An imported file. Deleting it takes its periods back."""

    station = models.ForeignKey(Station, models.CASCADE, related_name="cleaning_logs")
    name = models.CharField(max_length=255)
    checksum = models.CharField(max_length=64)
    imported_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class CleaningPeriod(models.Model):
    """A period of a sensor that is kept or left out. Of two that overlap, the later stands."""

    class State(models.TextChoices):
        ACCEPTED = "accepted", _("left out")
        DISMISSED = "dismissed", _("kept")

    station = models.ForeignKey(Station, models.CASCADE, related_name="cleaning")
    # Empty for all sensors. Otherwise it is how a deleted sensor, if it returns, is known again.
    label = models.CharField(max_length=120, blank=True)
    sensor = models.ForeignKey(Sensor, models.SET_NULL, null=True, blank=True, related_name="+")
    log = models.ForeignKey(
        CleaningLog, models.CASCADE, null=True, blank=True, related_name="periods"
    )
    start = models.DateTimeField()
    end = models.DateTimeField()
    reason = models.CharField(max_length=120, blank=True)
    state = models.CharField(max_length=9, choices=State)
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    decided_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["decided_at", "pk"]
        verbose_name = _("period of cleaning")

    def __str__(self) -> str:
        return f"{self.station}: {self.label} {self.start:%Y-%m-%d %H:%M}"


class Block(models.Model):
    """A month or less of one upload's columns, as they were read. See `stations.masts.blocks`."""

    station = models.ForeignKey(Station, models.PROTECT, db_index=False, related_name="blocks")
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="blocks")
    kind = models.CharField(max_length=9)  # "mast" or "reference"
    first = models.DateTimeField()
    last = models.DateTimeField()
    zone_assumed = models.BooleanField()  # so its times are as written, and not UTC
    names = models.JSONField()
    unitless = models.JSONField(default=list)  # those of the names whose unit was not stated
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
