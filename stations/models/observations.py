"""Measurements as they were reported."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from stations.models.places import Station
from stations.models.uploads import Upload


class Observation(models.Model):
    """One station at one UTC instant. A speed of 0 is a calm, and no speed is missing."""

    class Review(models.IntegerChoices):
        NONE = 0, _("not reviewed")
        CONFIRMED = 1, _("confirmed as an error")
        CLEARED = 2, _("cleared as real")

    station = models.ForeignKey(
        Station,
        models.PROTECT,
        db_index=False,
        related_name="observations",
        verbose_name=_("station"),
    )
    time = models.DateTimeField(_("time (UTC)"))
    speed = models.FloatField(_("speed (m/s)"), null=True, blank=True)
    direction = models.FloatField(_("direction (°)"), null=True, blank=True)
    variable = models.BooleanField(_("variable direction"), db_default=False, default=False)
    gust = models.FloatField(_("gust (m/s)"), null=True, blank=True)
    temperature = models.FloatField(_("temperature (°C)"), null=True, blank=True)
    pressure = models.FloatField(_("station pressure (hPa)"), null=True, blank=True)
    # Bits of `stations.quality.flags.Flag`, written by `stations.checks`.
    flags = models.PositiveSmallIntegerField(_("flags"), db_default=0, default=0)
    review = models.PositiveSmallIntegerField(_("review"), choices=Review, db_default=0, default=0)
    upload = models.ForeignKey(
        Upload,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="observations",
        verbose_name=_("upload"),
    )

    class Meta:
        verbose_name = _("observation")
        verbose_name_plural = _("observations")
        # Its index also serves every read of a station's record.
        constraints = [models.UniqueConstraint(fields=["station", "time"], name="one_reading")]

    def __str__(self) -> str:
        return f"{self.station} {self.time:%Y-%m-%d %H:%M}"
