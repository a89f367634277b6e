"""Who issues the reports, when, in which languages and for whom."""

from datetime import date
from typing import Any

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.functions import Coalesce
from django.db.models.signals import post_save
from django.dispatch import receiver
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from analysis.months import shifted
from reports import months, scope
from reports.models.issues import NATIONAL
from stations.models import Province


class Office(models.Model):
    """The office that issues the reports. There is one row at most."""

    name = models.CharField(_("name"), max_length=120, blank=True)
    name_fa = models.CharField(_("Persian name"), max_length=120, blank=True)
    logo = models.ImageField(
        _("logo"), upload_to="office", blank=True, help_text=_("PNG or JPEG, up to 2 MB.")
    )
    issue_day = models.PositiveSmallIntegerField(
        _("day of issue"),
        default=5,
        validators=[MinValueValidator(1), MaxValueValidator(28)],
        help_text=_("The past month's reports go out on this day of the month (UTC)."),
    )
    calendar = models.CharField(
        _("calendar"),
        max_length=10,
        choices={"gregorian": _("Gregorian"), "jalali": _("Jalali")},
        default="gregorian",
        help_text=_("Reports are issued for its months. A change leaves no day out."),
    )

    class Meta:
        verbose_name = verbose_name_plural = _("office")

    def __str__(self) -> str:
        return self.title or str(self._meta.verbose_name)

    def save(self, **options: Any) -> None:
        self.pk = 1
        super().save(**options)

    @classmethod
    def current(cls) -> "Office":
        return cls.objects.first() or cls()

    @property
    def is_jalali(self) -> bool:
        return self.calendar == "jalali"

    @property
    def past_month(self) -> date:
        return months.previous(self.is_jalali)

    @property
    def month_due(self) -> date:
        """The newest month whose day of issue has come."""
        return months.latest_due(self.issue_day, self.is_jalali)

    @property
    def title(self) -> str:
        if get_language() == "fa":
            return self.name_fa or self.name
        return self.name or self.name_fa


def next_month_due() -> date:
    return shifted(Office.current().month_due, 1)


class Schedule(models.Model):
    """Every province has one. The country's begins with a second province, or a subscriber."""

    class Languages(models.TextChoices):
        ENGLISH = "en", _("English")
        PERSIAN = "fa", _("Persian")
        BOTH = "fa,en", _("Persian and English")

    province = models.OneToOneField(
        Province, models.CASCADE, null=True, related_name="schedule", verbose_name=_("province")
    )
    languages = models.CharField(
        _("languages"), max_length=20, choices=Languages, default=Languages.ENGLISH
    )
    monthly = models.BooleanField(_("issue every month"), default=True)
    first_month = models.DateField(_("first month"), default=next_month_due)
    resumed_in = models.DateField(null=True, editable=False)  # the first month after a pause
    paused_in = models.DateField(null=True, editable=False)  # the next to fall due when it began

    class Meta:
        ordering = ["province__name"]
        verbose_name = _("report schedule")
        verbose_name_plural = _("report schedules")
        constraints = [
            models.UniqueConstraint(
                Coalesce("province", 0), condition=NATIONAL, name="one_national_schedule"
            )
        ]

    def __str__(self) -> str:
        return scope.name_of(self.province)

    @classmethod
    def of(cls, province: Province | None) -> "Schedule":
        return cls.objects.get_or_create(province=province)[0]

    def switch(self, monthly: bool) -> None:
        """A pause in which no issue fell due changes nothing."""
        if self.monthly and not monthly:
            self.paused_in = next_month_due()
        elif monthly and not self.monthly and self.paused_in != next_month_due():
            self.resumed_in = next_month_due()

    @property
    def owed_from(self) -> date:
        """The months of a pause are not owed."""
        return max(self.first_month, self.resumed_in or date.min)

    @property
    def language_codes(self) -> list[str]:
        return self.languages.split(",")


@receiver(post_save, sender=Province)
def _start_schedule(instance: Province, created: bool, raw: bool, **_signal: Any) -> None:
    """At once, so that months are owed even if the server is first started much later."""
    if created and not raw:
        Schedule.of(instance)


class Subscriber(models.Model):
    province = models.ForeignKey(
        Province,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="subscribers",
        verbose_name=_("province"),
    )
    address = models.EmailField(_("e-mail address"))
    language = models.CharField(
        _("language"),
        max_length=8,
        choices=settings.LANGUAGES,
        blank=True,
        help_text=_("Matters where the province has reports in both languages."),
    )

    class Meta:
        ordering = ["address"]
        verbose_name = _("subscriber")
        verbose_name_plural = _("subscribers")
        constraints = [
            models.UniqueConstraint(fields=["province", "address"], name="one_subscription"),
            models.UniqueConstraint(
                fields=["address"], condition=NATIONAL, name="one_national_reader"
            ),
        ]

    def __str__(self) -> str:
        return self.address


@receiver(post_save, sender=Subscriber)
def _start_national_schedule(instance: Subscriber, raw: bool, **_signal: Any) -> None:
    if instance.province is None and not raw:
        Schedule.of(None)
