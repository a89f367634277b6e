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

from analysis import months
from reports import scope
from reports.formatting import formats, labels
from reports.scope import StudyPeriod
from stations.models import Province
from windsite.core.job_model import Job

LONGEST_SLUG = 60
# To SQL no two nulls are equal, so the country's rows have rules of their own.
NATIONAL = models.Q(province__isnull=True)


def period_of(month: date, study: str, full: bool) -> str:
    if study:
        return str(StudyPeriod.of(study))
    name = labels.report_month(month)
    return _("%(month)s, full assessment") % {"month": name} if full else name


def _title(province: Province | None, period: str) -> str:
    return f"{scope.name_of(province)}{formats.comma()}{period}"


class Report(models.Model):
    """A row exists only once its files are whole, and neither ever changes. Its PDF may follow."""

    province = models.ForeignKey(
        Province, models.PROTECT, null=True, related_name="reports", verbose_name=_("province")
    )
    month = models.DateField(_("month"))  # its first day, which tells the calendar
    language = models.CharField(_("language"), max_length=8, choices=settings.LANGUAGES)
    profile = models.CharField(_("profile"), max_length=120)
    revision = models.PositiveIntegerField(_("revision"), default=1)
    issued_at = models.DateTimeField(_("issued"))
    html = models.FileField(max_length=255)
    pdf = models.FileField(max_length=255, blank=True)  # blank where Pango was missing
    summary = models.TextField(_("summary"), blank=True)  # the answer, in its language
    # `reports.document.changes.figures_of`, for telling what has changed since.
    figures = models.JSONField(default=dict)
    study = models.CharField(max_length=40, blank=True, default="")  # a `StudyPeriod`'s key
    full = models.BooleanField(_("full assessment"), default=False)  # a study is, without saying so

    class Meta:
        ordering = ["-month", "-revision", "language", "-pk"]
        default_permissions = ["add", "view"]
        verbose_name = _("report")
        verbose_name_plural = _("reports")
        constraints = [
            models.UniqueConstraint(
                fields=["province", "month", "language", "profile", "study", "full", "revision"],
                name="one_revision",
            ),
            models.UniqueConstraint(
                fields=["month", "language", "revision"], condition=NATIONAL, name="one_national"
            ),
        ]

    def __str__(self) -> str:
        return _title(self.province, self.period)

    def save(self, **options: Any) -> None:
        if not self._state.adding:
            raise TypeError("An issued report never changes: issue a new revision.")
        super().save(**options)

    @property
    def subject(self) -> str:
        return scope.name_of(self.province)

    @property
    def period(self) -> str:
        return period_of(self.month, self.study, self.full)

    @property
    def file(self) -> FieldFile:
        return self.pdf or self.html

    @property
    def file_name(self) -> str:
        return self.file_stem + PurePath(self.file.name or "").suffix

    @property
    def file_stem(self) -> str:
        """Plain ASCII whatever the names, and different for every report."""
        name = self.province.name if self.province else "national"
        province = slugify(name)[:LONGEST_SLUG]
        is_ambiguous = self.province and province in ("", "national")
        if is_ambiguous or province != name.lower().replace(" ", "-"):
            province = f"{province or 'province'}-{self.province_id}"
        profile = slugify(self.profile.replace(".", "_"))[:LONGEST_SLUG]
        parts = [
            "synthetic" if settings.WINDSITE_DEMO else "",
            province,
            StudyPeriod.of(self.study).slug if self.study else months.written(self.month),
            "full" if self.full else "",
            "" if self.profile == "recommended" else profile,
            self.language,
            f"r{self.revision}" if self.revision > 1 else "",
        ]
        return "-".join(filter(None, parts))


class PdfJob(Job):
    """The work of laying out the PDF of a report that was issued without waiting for it."""

    report = models.OneToOneField(Report, models.CASCADE, verbose_name=_("report"))

    class Meta:
        verbose_name = _("report's PDF")
        verbose_name_plural = _("reports' PDFs")

    def __str__(self) -> str:
        return str(self.report)


class ReportOrder(Job):
    """The work of bringing a province's report, or the country's, for one month up to date."""

    OWN_SLIPS = models.Q(scheduled=False)

    province = models.ForeignKey(
        Province,
        models.CASCADE,
        null=True,
        related_name="report_orders",
        verbose_name=_("province"),
    )
    month = models.DateField(_("month"))
    # The schedule's order goes to subscribers. The other is the one that staff asked for.
    scheduled = models.BooleanField(_("scheduled"), default=False)
    languages = models.CharField(max_length=20, blank=True, editable=False)  # that staff asked for
    study = models.CharField(max_length=40, blank=True, default="", editable=False)
    profile = models.CharField(max_length=120, blank=True, default="", editable=False)
    full = models.BooleanField(default=False, editable=False)
    # Digests: of the stations' versions when last asked, and of the figures last sent out.
    versions = models.CharField(max_length=64, blank=True, editable=False)
    announced = models.CharField(max_length=64, blank=True, editable=False)
    method = models.PositiveIntegerField(default=0, editable=False)  # of those figures

    class Meta:
        ordering = ["-month", "-pk"]
        default_permissions = ["view"]
        verbose_name = _("report order")
        verbose_name_plural = _("report orders")
        constraints = [
            models.UniqueConstraint(
                fields=["province", "month", "scheduled", "study", "profile", "full"],
                name="one_order",
            ),
            models.UniqueConstraint(
                fields=["month", "scheduled"], condition=NATIONAL, name="one_national_order"
            ),
        ]

    def __str__(self) -> str:
        return _title(self.province, period_of(self.month, self.study, self.is_full))

    @property
    def is_full(self) -> bool:
        """The schedule issues the full assessment for the last month of each year."""
        is_yearly = (
            self.scheduled and self.province_id and months.year_and_number(self.month)[1] == 12
        )
        return bool(self.full or is_yearly)


class Delivery(Job):
    """One report's e-mail to one address."""

    GIVE_UP_AFTER = timedelta(days=7)

    report = models.ForeignKey(
        Report, models.CASCADE, related_name="deliveries", verbose_name=_("report")
    )
    address = models.EmailField(_("e-mail address"))
    new_method = models.BooleanField(default=False, editable=False)  # it says that this has changed
    replaces = models.BooleanField(default=False, editable=False)  # an earlier e-mail of its month

    class Meta:
        ordering = ["-pk"]
        default_permissions = ["view"]
        verbose_name = _("e-mail of a report")
        verbose_name_plural = _("e-mails of reports")
        constraints = [models.UniqueConstraint(fields=["report", "address"], name="one_delivery")]

    def __str__(self) -> str:
        return f"{self.report}: {self.address}"

    @classmethod
    def due_for_retry(cls) -> models.QuerySet[Self]:
        """An old issue is news no longer, and is sent only if someone presses Retry."""
        return (
            super().due_for_retry().filter(report__issued_at__gt=timezone.now() - cls.GIVE_UP_AFTER)
        )
