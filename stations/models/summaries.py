"""Records that are not readings: means over a day or month, and frequency tables."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from stations.models.places import Station
from stations.models.uploads import Upload


class MeanSpeed(models.Model):
    class Span(models.TextChoices):
        DAY = "day", _("day")
        MONTH = "month", _("month")

    station = models.ForeignKey(
        Station, models.PROTECT, related_name="means", verbose_name=_("station")
    )
    span = models.CharField(_("span"), max_length=5, choices=Span)
    start = models.DateField(_("first day"))
    speed = models.FloatField(_("speed (m/s)"))
    upload = models.ForeignKey(
        Upload, models.PROTECT, null=True, blank=True, verbose_name=_("upload")
    )

    class Meta:
        verbose_name = _("daily or monthly mean")
        verbose_name_plural = _("daily and monthly means")
        constraints = [
            models.UniqueConstraint(fields=["station", "span", "start"], name="one_mean")
        ]

    def __str__(self) -> str:
        return f"{self.station} {self.start}"


class FrequencyTable(models.Model):
    """A station's newest table stands for it while it has no readings."""

    station = models.ForeignKey(
        Station, models.PROTECT, related_name="frequency_tables", verbose_name=_("station")
    )
    # A `stations.records.Frequencies`, as `dataclasses.asdict` gives it.
    table = models.JSONField(_("frequency table"))
    upload = models.ForeignKey(
        Upload, models.PROTECT, null=True, blank=True, verbose_name=_("upload")
    )

    class Meta:
        ordering = ["-upload_id", "-pk"]
        verbose_name = _("frequency table")
        verbose_name_plural = _("frequency tables")

    def __str__(self) -> str:
        return str(self.station)
