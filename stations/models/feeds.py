"""Subscriptions to public archives."""

import re
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from stations.models.places import Station
from stations.models.uploads import Upload
from windsite.core.job_model import Job

EARLIEST_YEAR = 1900
_IDENTIFIERS = {
    "ghcnh": (r"[A-Z]{2}[A-Z0-9-]{9}", "IRU040829-1"),
    "meteostat": (r"[A-Z0-9]{5}", "40829"),
    "mesonet": (r"[A-Z0-9]{3,5}", "OIZB"),
}


class Feed(Job):
    class Archive(models.TextChoices):
        GHCNH = "ghcnh", "GHCNh"
        METEOSTAT = "meteostat", "Meteostat"
        MESONET = "mesonet", "Iowa Mesonet"

    station = models.ForeignKey(
        Station, models.CASCADE, related_name="feeds", verbose_name=_("station")
    )
    archive = models.CharField(_("archive"), max_length=12, choices=Archive)
    identifier = models.CharField(
        _("identifier"),
        max_length=20,
        help_text=_("IRU040829-1 at GHCNh, 40829 at Meteostat, OIZB at the Iowa Mesonet."),
    )
    first_year = models.PositiveSmallIntegerField(_("first year"), default=1973)
    active = models.BooleanField(_("active"), default=True)

    resume_from = models.DateField(_("next fetch starts at"), null=True, editable=False)
    has_data = models.BooleanField(default=False, editable=False)
    last_upload = models.ForeignKey(
        Upload,
        models.SET_NULL,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=_("last upload"),
    )

    class Meta:
        verbose_name = _("feed")
        verbose_name_plural = _("feeds")
        constraints = [
            models.UniqueConstraint(fields=["station", "archive", "identifier"], name="one_feed")
        ]

    def __str__(self) -> str:
        return f"{self.station}: {self.get_archive_display()} {self.identifier}"

    def save(self, **options: Any) -> None:
        """A feed for other data than before starts from its first year again."""
        if not Feed.objects.filter(pk=self.pk, **self.subscription).exists():
            self.resume_from, self.has_data, self.finished_at = None, False, None
        super().save(**options)

    @property
    def subscription(self) -> dict[str, Any]:
        names = ("station_id", "archive", "identifier", "first_year")
        return {name: getattr(self, name) for name in names}

    def clean(self) -> None:
        self.identifier = self.identifier.strip().upper()
        pattern, example = _IDENTIFIERS.get(self.archive, (".*", ""))
        if not re.fullmatch(pattern, self.identifier):
            text = _("This archive's identifiers look like %(example)s.") % {"example": example}
            raise ValidationError({"identifier": text})
        if not EARLIEST_YEAR <= (self.first_year or 0) <= timezone.now().year:
            raise ValidationError({"first_year": _("Give a Gregorian year from 1900 to this one.")})
