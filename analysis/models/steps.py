"""Steps in a record, and its base period: what Windsite finds, and what staff know and decide."""

from typing import Any

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from analysis.labels import STEP_VERDICTS
from stations.models import Station
from stations.versions import touch

MONTH = RegexValidator(
    r"^(1[89]|2[01])[0-9]{2}-(0[1-9]|1[0-2])\Z",
    _("Give a Gregorian year and month, such as 2008-12."),
)


class Decided(models.Model):
    """Recomputation writes what it finds, and keeps any row that staff have a word in."""

    station: Any
    station_id: int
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

    def save(self, **options: Any) -> None:
        with transaction.atomic():
            touch([self.station_id], neighbours=False)
            super().save(**options)

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            touch([self.station_id], neighbours=False)
            return super().delete(*args, **options)


class Change(Decided):
    """A lasting change after some month."""

    last_month_before = models.CharField(
        _("last month before the change"), max_length=7, validators=[MONTH]
    )

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.station}, {self.last_month_before}"


def _decisive() -> Any:
    return models.BooleanField(_("would change the verdict"), default=False, editable=False)


class Step(Change):
    """A lasting change in a station's speeds."""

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
    decisive = _decisive()  # accepting it would give another class or screening result

    cause = models.CharField(_("known cause"), max_length=10, choices=Cause, blank=True)
    decision = models.CharField(_("decision"), max_length=10, choices=Decision, blank=True)

    class Meta:
        ordering = ["station", "last_month_before"]
        verbose_name = _("step in a record")
        verbose_name_plural = _("steps in records")
        constraints = [
            models.UniqueConstraint(fields=["station", "last_month_before"], name="step_month")
        ]


class DirectionStep(Change):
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


class BasePeriod(Decided):
    """The years that a station's verdict is taken from, under the recommended profile."""

    class Decision(models.TextChoices):
        RULE = "rule", _("keep to the recent years that agree")
        WHOLE = "whole", _("the whole record is sound")
        FIXED = "fixed", _("use the months below")

    station = models.OneToOneField(
        Station, models.CASCADE, related_name="base_period", verbose_name=_("station")
    )
    first = models.DateField(_("first reading"), null=True, editable=False)
    last = models.DateField(_("last reading"), null=True, editable=False)
    power_density = models.FloatField(_("power density (W/m²)"), null=True, editable=False)
    whole_record = models.FloatField(_("of the whole record (W/m²)"), null=True, editable=False)
    decisive = _decisive()  # the whole record would get another class or screening result

    decision = models.CharField(_("decision"), max_length=10, choices=Decision, blank=True)
    first_month = models.CharField(_("first month"), max_length=7, blank=True, validators=[MONTH])
    last_month = models.CharField(_("last month"), max_length=7, blank=True, validators=[MONTH])

    class Meta:
        ordering = ["station"]
        default_permissions = ["view", "change"]
        verbose_name = _("base period")
        verbose_name_plural = _("base periods")

    def __str__(self) -> str:
        return str(self.station)


def waiting(model: type[Step] | type[BasePeriod]) -> models.QuerySet[Any]:
    """The rows that staff are asked to decide on: only those where it would change a verdict."""
    return model.objects.filter(decisive=True, decision="")
