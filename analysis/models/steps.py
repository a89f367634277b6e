"""Steps in a station's record: those that the test finds, and what staff know and decide."""

from typing import Any

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from analysis.labels import STEP_VERDICTS
from stations.models import Station
from stations.versions import touch


class Decided(models.Model):
    """Recomputation writes what it finds, and keeps any row that staff have a word in."""

    station: Any
    station_id: int
    last_month_before = models.CharField(
        _("last month before the change"),
        max_length=7,
        validators=[
            RegexValidator(
                r"^(1[89]|2[01])[0-9]{2}-(0[1-9]|1[0-2])\Z",
                _("Give a Gregorian year and month, such as 2008-12."),
            )
        ],
    )
    note = models.TextField(_("note"), blank=True)
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=_("decided by"),
    )
    decided_at = models.DateTimeField(_("decided at"), null=True, editable=False)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.station}, {self.last_month_before}"

    def save(self, **options: Any) -> None:
        with transaction.atomic():
            touch([self.station_id], neighbours=False)
            super().save(**options)

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            touch([self.station_id], neighbours=False)
            return super().delete(*args, **options)


class Step(Decided):
    """In the speeds."""

    class Cause(models.TextChoices):
        INSTRUMENT = "instrument", _("instrument changed")
        MOVE = "move", _("station moved")

    class Decision(models.TextChoices):
        ACCEPTED = "accepted", _("accepted: correct the earlier speeds")
        DISMISSED = "dismissed", _("dismissed: it is real weather")

    station = models.ForeignKey(
        Station, models.CASCADE, related_name="steps", verbose_name=_("station")
    )
    verdict = models.CharField(
        _("test"), max_length=8, choices=STEP_VERDICTS, default="recorded", editable=False
    )
    ratio = models.FloatField(_("mean after / mean before"), null=True, editable=False)
    statistic = models.FloatField(_("test statistic"), null=True, editable=False)
    critical = models.FloatField(_("critical value"), null=True, editable=False)

    cause = models.CharField(_("known cause"), max_length=10, choices=Cause, blank=True)
    decision = models.CharField(_("decision"), max_length=10, choices=Decision, blank=True)

    class Meta:
        ordering = ["station", "last_month_before"]
        verbose_name = _("step in a record")
        verbose_name_plural = _("steps in records")
        constraints = [
            models.UniqueConstraint(fields=["station", "last_month_before"], name="step_month")
        ]


class DirectionStep(Decided):
    """A turn of the vane."""

    class Decision(models.TextChoices):
        EARLIER = "earlier", _("correct the earlier directions")
        LATER = "later", _("correct the later directions")
        DISMISSED = "dismissed", _("dismissed: it is real weather")

    station = models.ForeignKey(
        Station, models.CASCADE, related_name="direction_steps", verbose_name=_("station")
    )
    degrees = models.IntegerField(
        _("turn (degrees)"),
        validators=[MinValueValidator(-180), MaxValueValidator(180)],
        help_text=_("Of the later directions against the earlier. Clockwise is positive."),
    )
    decision = models.CharField(_("decision"), max_length=10, choices=Decision, blank=True)

    class Meta:
        ordering = ["station", "last_month_before"]
        verbose_name = _("turn of a vane")
        verbose_name_plural = _("turns of vanes")
        constraints = [
            models.UniqueConstraint(
                fields=["station", "last_month_before"], name="direction_step_month"
            )
        ]
