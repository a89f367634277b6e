"""Issued reports, and the work of making and sending them."""

from datetime import date, timedelta
from pathlib import PurePath
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.db.models.fields.files import FieldFile
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from reports.wording import formats
from stations.models import Province
from windsite.core.job_model import Job

LONGEST_SLUG = 60


def _title(province: Province, month: date) -> str:
    return f"{province}{formats.comma()}{formats.month_year(month)}"


class Report(models.Model):
    """A row exists only once its files are whole, and neither ever changes."""

    province = models.ForeignKey(
        Province, models.PROTECT, related_name="reports", verbose_name=_("province")
    )
    month = models.DateField(_("month"))  # its first day
    language = models.CharField(_("language"), max_length=8, choices=settings.LANGUAGES)
    profile = models.CharField(_("profile"), max_length=120)
    revision = models.PositiveIntegerField(_("revision"), default=1)
    issued_at = models.DateTimeField(_("issued"))
    html = models.FileField(max_length=255)
    pdf = models.FileField(max_length=255, blank=True)  # blank where Pango was missing
    summary = models.TextField(_("summary"), blank=True)  # the answer, in its language
    # `reports.paper.changes.figures_of`, for telling what has changed since.
    figures = models.JSONField(default=dict)

    class Meta:
        ordering = ["-month", "-revision", "language", "-pk"]
        default_permissions = ["add", "view"]
        verbose_name = _("report")
        verbose_name_plural = _("reports")
        constraints = [
            models.UniqueConstraint(
                fields=["province", "month", "language", "profile", "revision"], name="one_revision"
            )
        ]

    def __str__(self) -> str:
        return _title(self.province, self.month)

    def save(self, **options: Any) -> None:
        if not self._state.adding:
            raise TypeError("An issued report never changes: issue a new revision.")
        super().save(**options)

    @property
    def file(self) -> FieldFile:
        return self.pdf or self.html

    @property
    def file_name(self) -> str:
        return self.file_stem + PurePath(self.file.name or "").suffix

    @property
    def file_stem(self) -> str:
        """Plain ASCII whatever the names, and different for every report."""
        province = slugify(self.province.name)[:LONGEST_SLUG]
        if not province or province != self.province.name.lower().replace(" ", "-"):
            province = f"{province or 'province'}-{self.province_id}"
        parts = [
            "synthetic" if settings.WINDSITE_DEMO else "",
            province,
            f"{self.month:%Y-%m}",
            "" if self.profile == "recommended" else slugify(self.profile)[:LONGEST_SLUG],
            self.language,
            f"r{self.revision}" if self.revision > 1 else "",
        ]
        return "-".join(filter(None, parts))


class ReportOrder(Job):
    """The work of bringing a province's report for one month up to date."""

    province = models.ForeignKey(
        Province, models.CASCADE, related_name="report_orders", verbose_name=_("province")
    )
    month = models.DateField(_("month"))
    # The schedule's order goes to subscribers. The other is the one that staff asked for.
    scheduled = models.BooleanField(_("scheduled"), default=False)
    languages = models.CharField(max_length=20, blank=True, editable=False)  # that staff asked for
    # Digests: of the stations' versions when last asked, and of the figures last sent out.
    versions = models.CharField(max_length=64, blank=True, editable=False)
    announced = models.CharField(max_length=64, blank=True, editable=False)

    class Meta:
        ordering = ["-month", "-pk"]
        default_permissions = ["view"]
        verbose_name = _("report order")
        verbose_name_plural = _("report orders")
        constraints = [
            models.UniqueConstraint(fields=["province", "month", "scheduled"], name="one_order")
        ]

    def __str__(self) -> str:
        return _title(self.province, self.month)


class Delivery(Job):
    """One report's e-mail to one address."""

    GIVE_UP_AFTER = timedelta(days=7)

    report = models.ForeignKey(
        Report, models.CASCADE, related_name="deliveries", verbose_name=_("report")
    )
    address = models.EmailField(_("e-mail address"))

    class Meta:
        ordering = ["-pk"]
        default_permissions = ["view"]
        verbose_name = _("e-mail of a report")
        verbose_name_plural = _("e-mails of reports")
        constraints = [models.UniqueConstraint(fields=["report", "address"], name="one_delivery")]

    def __str__(self) -> str:
        return f"{self.report}: {self.address}"

    @classmethod
    def rested(cls) -> models.QuerySet[Self]:
        """An old issue is news no longer, and is sent only if someone presses Retry."""
        return super().rested().filter(report__issued_at__gt=timezone.now() - cls.GIVE_UP_AFTER)
