"""Readings, the values that they replaced, and records that are only means or frequencies."""

from django.conf import settings
from django.db import models
from django.utils.translation import get_language_bidi, gettext
from django.utils.translation import gettext_lazy as _

from stations.flags import Flag
from stations.models.places import Station
from stations.models.uploads import Upload
from stations.quality.rules import HIGHEST_SPEED
from windsite.core.formats import plain

FLAG_NAMES = {
    Flag.SPEED_RANGE: _("impossible speed"),
    Flag.DIRECTION_RANGE: _("impossible direction"),
    Flag.SPIKE: _("spike"),
    Flag.STUCK: _("stuck sensor"),
    Flag.OFF_SCHEDULE: _("off schedule"),
    Flag.BY_HAND: _("confirmed as an error"),
    Flag.IN_ARCHIVE: _("marked as an error by its archive"),
    Flag.STRAY_DATE: _("stray date"),
}
# Queries must repeat this condition as it stands for SQLite to use the partial index.
FLAGGED_OR_REVIEWED = models.Q(flags__gt=0) | models.Q(review__gt=0)


class Reading(models.Model):
    """A speed of 0 is a calm, and no speed is missing."""

    class Review(models.IntegerChoices):
        NONE = 0, _("not reviewed")
        CONFIRMED = 1, _("confirmed as an error")
        CLEARED = 2, _("cleared as real")

    # Neither key has an index or a constraint of its own: they would cost more than the row.
    # The upload's `UploadPart` holds both constraints, and says where its rows lie.
    station = models.ForeignKey(
        Station,
        models.PROTECT,
        db_index=False,
        db_constraint=False,
        related_name="%(class)ss",
        verbose_name=_("station"),
    )
    time = models.DateTimeField(_("time (UTC)"))
    speed = models.FloatField(_("speed (m/s)"), null=True, blank=True)
    direction = models.FloatField(_("direction (°)"), null=True, blank=True)
    gust = models.FloatField(_("gust (m/s)"), null=True, blank=True)
    temperature = models.FloatField(_("temperature (°C)"), null=True, blank=True)
    pressure = models.FloatField(_("station pressure (hPa)"), null=True, blank=True)
    variable = models.BooleanField(_("variable direction"), db_default=False, default=False)
    review = models.PositiveSmallIntegerField(_("review"), choices=Review, db_default=0, default=0)
    line = models.PositiveIntegerField(_("line"), null=True, blank=True)
    upload = models.ForeignKey(
        Upload,
        models.DO_NOTHING,
        null=True,
        blank=True,
        db_index=False,
        db_constraint=False,
        related_name="%(class)ss",
        verbose_name=_("upload"),
    )

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.station} {self.time:%Y-%m-%d %H:%M}"


class Observation(Reading):
    """One station at one UTC instant. With no upload, a person entered or corrected it."""

    # Bits of `stations.flags.Flag`, written by `stations.checks`.
    flags = models.PositiveSmallIntegerField(_("flags"), db_default=0, default=0)

    class Meta:
        verbose_name = _("observation")
        verbose_name_plural = _("observations")
        # Its index also serves every read of a station's record.
        constraints = [models.UniqueConstraint(fields=["station", "time"], name="one_reading")]
        # The review list, and an upload's flagged rows.
        indexes = [
            models.Index(fields=["station", "time"], condition=FLAGGED_OR_REVIEWED, name="flagged")
        ]

    @property
    def reasons(self) -> list[str]:
        """Return why it is flagged, in words."""
        flags = self.flags | (Flag.BY_HAND if self.review == self.Review.CONFIRMED else 0)
        return [str(name) for flag, name in FLAG_NAMES.items() if flags & flag]

    @property
    def is_impossible(self) -> bool:
        """Return whether its speed is one that nobody can clear as real."""
        return not 0 <= (self.speed or 0) <= HIGHEST_SPEED

    @property
    def fingerprint(self) -> str:
        """Lets a form say which wind its user was looking at."""
        return f"{self.speed}/{self.direction}/{self.variable}"

    @classmethod
    def label(cls, name: str) -> str:
        return next(str(field.verbose_name) for field in cls._meta.fields if field.name == name)


class Claim(Reading):
    """One file's value for an instant on which files, or a file and a person, disagree."""

    flags = models.PositiveSmallIntegerField(db_default=0, default=0)  # `Flag.IN_ARCHIVE` alone

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["station", "time", "upload"], name="one_claim")
        ]


class Change(models.Model):
    """A person's change to a reading. It names the instant, and so outlives the row."""

    class Action(models.TextChoices):
        ENTERED = "entered", _("entered")
        CORRECTED = "corrected", _("corrected")
        REVERTED = "reverted", _("correction taken back")
        CONFIRMED = "confirmed", _("confirmed as an error")
        CLEARED = "cleared", _("cleared as real")
        REOPENED = "reopened", _("decision taken back")

    station = models.ForeignKey(
        Station, models.CASCADE, db_index=False, related_name="+", verbose_name=_("station")
    )
    time = models.DateTimeField(_("time (UTC)"))
    action = models.CharField(_("action"), max_length=9, choices=Action)
    before = models.JSONField(_("before"), null=True)
    after = models.JSONField(_("after"), null=True)
    reason = models.CharField(_("reason"), max_length=200, blank=True)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("user")
    )
    made_at = models.DateTimeField(_("changed"), auto_now_add=True)

    class Meta:
        ordering = ["-pk"]
        default_permissions = ["view"]
        verbose_name = _("change by hand")
        verbose_name_plural = _("changes by hand")
        # The history on a reading's page.
        indexes = [models.Index(fields=["station", "time"], name="changes_of_reading")]

    def __str__(self) -> str:
        return f"{self.station} {self.time:%Y-%m-%d %H:%M}"

    @property
    def differences(self) -> list[str]:
        """Describe each value that was entered, changed or decided on."""
        lines = []
        for name in self.before or self.after or ():
            sides = [side[name] for side in (self.before, self.after) if side]
            is_blank = sides[0] is None or sides[0] is False
            if sides[0] != sides[-1] or (len(sides) == 1 and not is_blank):
                arrow = " ← " if get_language_bidi() else " → "
                lines.append(f"{Observation.label(name)}: {arrow.join(map(_in_words, sides))}")
        return lines


def _in_words(value: float | None) -> str:
    if isinstance(value, bool):
        return gettext("yes") if value else gettext("no")
    return plain(value and round(value, 2))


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
