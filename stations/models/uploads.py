"""A file as it arrived, and what became of it."""

from collections.abc import Callable
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Self

from django.conf import settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from stations.models.places import Station
from windsite.core.job_model import Job


class Upload(Job):
    """A file, and the job of loading it. `stations.ingest.claims` ranks those that disagree."""

    GOES_FIRST = True  # other work follows from it
    OWN_SLIPS = models.Q(origin="admin")

    class Origin(models.TextChoices):
        COMMAND = "command", _("command line")
        ADMIN = "admin", _("upload page")
        INBOX = "inbox", _("inbox")
        API = "api", _("API")
        FEED = "feed", _("feed")

    name = models.CharField(_("file name"), max_length=255)
    file = models.FileField(_("file"), max_length=255)
    checksum = models.CharField(_("checksum"), max_length=64, db_index=True)
    received_at = models.DateTimeField(_("received"), auto_now_add=True)
    origin = models.CharField(_("origin"), max_length=7, choices=Origin, default=Origin.API)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("user"),
    )
    # The fields of `ReadingOptions` that were given.
    options = models.JSONField(_("reading options"), default=dict, blank=True)
    # Asked for by a person; the job then takes the upload's rows out instead of loading them.
    undone = models.BooleanField(_("undone"), default=False)
    undone_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )

    format = models.CharField(_("format"), max_length=120, blank=True)
    kind = models.CharField(max_length=16, blank=True)
    unit = models.CharField(_("unit"), max_length=40, blank=True)
    timezone = models.CharField(_("time zone"), max_length=64, blank=True)
    counts = models.JSONField(default=dict, blank=True)
    notes = models.JSONField(default=list, blank=True)
    warnings = models.JSONField(default=list, blank=True)
    remaining = models.JSONField(default=list, blank=True)  # what an undo left, as messages
    rejects = models.FileField(max_length=255, blank=True)

    # Set by `receive` when it was given this same file before.
    is_repeat = False
    # A command's progress bar.
    on_progress: Callable[[float], None] | None = None

    class Meta:
        verbose_name = _("upload")
        verbose_name_plural = _("uploads")

    def __str__(self) -> str:
        return self.name

    @property
    def path(self) -> Path:
        return Path(self.file.path)

    @property
    def is_empty(self) -> bool:
        """Return whether the file has a header and no rows."""
        return self.state == self.State.DONE and self.counts.get("read") == 0

    @property
    def outcome(self) -> str:
        if not self.undone:
            return gettext("empty") if self.is_empty else self.get_state_display()
        return gettext("undone") if self.state == self.State.DONE else gettext("being undone")

    def report_progress(self, share: float) -> None:
        (self.on_progress or super().report_progress)(share)


class UploadPart(models.Model):
    """The rows that an upload gave one station. It exists just as long as they are loaded."""

    upload = models.ForeignKey(Upload, models.CASCADE, db_index=False, related_name="parts")
    station = models.ForeignKey(
        Station, models.PROTECT, db_index=False, related_name="upload_parts"
    )
    # What the file calls the station, so that it reads the same after aliases have changed.
    labels = models.JSONField(default=list)
    first = models.DateTimeField(null=True)
    last = models.DateTimeField(null=True)
    counts = models.JSONField(default=dict)

    class Meta:
        default_permissions = ()
        verbose_name = _("loaded file")
        verbose_name_plural = _("loaded files")
        constraints = [models.UniqueConstraint(fields=["upload", "station"], name="one_part")]
        # The uploads that overlap one being undone.
        indexes = [models.Index(fields=["station", "last"], name="parts_of_station")]

    def __str__(self) -> str:
        return f"{self.upload}: {self.station}"


class UnknownStation(models.Model):
    """Rows of an upload that wait for their station to exist."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="unknown_stations")
    label = models.TextField()
    name = models.TextField(blank=True)  # where the label is a code and the file has a name too
    rows = models.PositiveIntegerField()

    class Meta:
        default_permissions = ()
        ordering = ["label"]

    def __str__(self) -> str:
        return f"{self.label} ({self.name})" if self.name else self.label


class RefusedFile(Job):
    """A file that the inbox set aside before it became an upload. Its job puts it back."""

    # Both are within the inbox.
    came_as = models.TextField()
    place = models.TextField()

    class Meta:
        default_permissions = ()
        verbose_name = _("file in the inbox")

    def __str__(self) -> str:
        return self.came_as


class Source(models.Model):
    name = models.SlugField(
        _("name"),
        unique=True,
        allow_unicode=True,
        help_text=_("Files in the inbox folder of this name are read with these options."),
    )
    pattern = models.CharField(
        _("file names"),
        max_length=120,
        blank=True,
        help_text=_("So are files whose names fit this pattern, such as mast_*.csv."),
    )
    # The fields of `ReadingOptions` that were given.
    options = models.JSONField(_("reading options"), default=dict, blank=True)

    class Meta:
        ordering = ["name"]
        verbose_name = _("source")
        verbose_name_plural = _("sources")

    def __str__(self) -> str:
        return self.name

    @classmethod
    def matching(cls, file_name: str) -> list[Self]:
        return [
            source
            for source in cls.objects.exclude(pattern="")
            if fnmatchcase(file_name.casefold(), source.pattern.casefold())
        ]
