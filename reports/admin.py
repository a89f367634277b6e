"""Issued reports, asking for one, and the settings of issuing."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from analysis.months import shifted, written
from analysis.results import profile_keys
from analysis.wind.profiles import RECOMMENDED
from reports import months, scope
from reports.browsing.selection import SelectionForm
from reports.document.logos import logo_uri, validate_logo
from reports.document.pdf import why_no_pdf
from reports.formatting import formats, labels
from reports.models import Delivery, Office, Report, ReportOrder, Schedule, Subscriber
from reports.publishing import scheduling
from reports.publishing.reportable import refuse_month_before_data, study_of
from stations.admin.base import Admin
from stations.models import Job, Province
from windsite.core.incidents import Incident
from windsite.core.messages import Refusal
from windsite.core.translation import refusals_as_errors

MOST_MONTHS_BACK = 24


class MonthField(forms.CharField):
    widget = forms.TextInput({"dir": "ltr", "size": 8})

    def __init__(self, future: bool = False, **options: Any) -> None:
        super().__init__(
            help_text=_("A Gregorian or a Jalali month: 2024-04, or 1403-01."), **options
        )
        self.future = future

    def prepare_value(self, value: Any) -> Any:
        return written(value) if isinstance(value, date) else value

    def to_python(self, value: Any) -> Any:
        try:
            return months.parse(value, self.future) if value else None
        except Refusal as refusal:
            raise forms.ValidationError(formats.format_message(refusal.message)) from refusal


class ScopeField(forms.ChoiceField):
    """A province, or None for the country. That is chosen by name, so that a blank stays a slip."""

    COUNTRY = "national"

    def __init__(self) -> None:
        super().__init__(label=_("Province"), choices=self._offered)

    def _offered(self) -> list[tuple[object, str]]:
        provinces = [(one.pk, str(one)) for one in Province.objects.defer("boundary")]
        return [("", "---------"), (self.COUNTRY, scope.name_of(None)), *provinces]

    def clean(self, value: Any) -> Province | None:
        chosen = super().clean(value)
        return None if chosen == self.COUNTRY else Province.objects.get(pk=chosen)


class AskForm(SelectionForm):
    """An order for a month's report, or for a study of the period and height that a page showed."""

    province = ScopeField()
    month = MonthField(label=_("Month"), initial=lambda: Office.current().past_month)
    full = forms.BooleanField(
        label=_("Full assessment"),
        required=False,
        help_text=_("With every chapter and appendix. A study always has them."),
    )
    languages = forms.ChoiceField(
        label=_("Language"),
        choices=Schedule.Languages.choices,
        required=False,
        initial=get_language,
    )

    def __init__(self, data: Any, initial: dict[str, Any]) -> None:
        super().__init__(data)
        self.initial = initial
        profiles = [(key, labels.profile(key)) for key in profile_keys()]
        self.fields["profile"].widget = forms.Select(
            choices=[("", _("the province's own")), *profiles]
        )
        texts: dict[str, Any] = {
            "profile": (_("Profile"), ""),
            "from": (_("From"), _("A year, a month or a day. It makes the report a study.")),
            "to": (_("To"), _("The study's last day, in place of the end of the month above.")),
            "height": (_("Height (m)"), _("Of the verdicts. It too makes the report a study.")),
        }
        for name, (label, about) in texts.items():
            self.fields[name].label, self.fields[name].help_text = label, about
        self.order_fields(["province", "month", "full", "languages", *texts])

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        chosen, province, month = (
            self.selection(),
            self.cleaned_data["province"],
            self.cleaned_data["month"],
        )
        with refusals_as_errors("to" if chosen.end else "month"):
            study = study_of(chosen.start, chosen.end, chosen.height, month)
            refuse_month_before_data(province, study.end.replace(day=1) if study else month)
        is_plain = not (study or self.cleaned_data["full"]) and chosen.profile in (
            None,
            RECOMMENDED,
        )
        if province is None and not is_plain:
            raise forms.ValidationError(
                _("A full assessment, a study or another profile needs a province. Choose one.")
            )
        self.order = {
            name: self.cleaned_data[name] for name in ("province", "month", "languages", "full")
        }
        self.order |= {
            "study": study,
            "profile": chosen.profile.key if province and chosen.profile else "",
        }


class OfScope:
    @admin.display(description=_("province"), ordering="province")
    def subject(self, row: Schedule | Subscriber) -> str:
        return scope.name_of(row.province)


class Automatic(Admin):
    """Rows that Windsite makes, and that go only along with their province."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        page = request.resolver_match and request.resolver_match.url_name
        return (page or "").startswith("stations_province_")


class ReadOnly(Automatic):
    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Report)
class ReportAdmin(ReadOnly):
    list_display = ["__str__", "language", "method", "number", "issued", "download"]
    list_filter = ["province", "language"]
    list_select_related = ["province"]
    fields = ["__str__", "language", "method", "number", "issued", "summary", "download"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("reports.add_report")

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        """Ask a worker for a report, in place of adding a row."""
        if not self.has_add_permission(request):
            raise PermissionDenied
        form = AskForm(request.POST or None, initial=request.GET.dict())
        if form.is_valid():
            scheduling.ask(**form.order)
            wait = _(
                "The report is being made. It will appear on the page that its order links to."
            )
            self.message_user(request, wait)
            return redirect("admin:reports_reportorder_changelist")
        context = {"form": form, "opts": self.opts, "title": _("Ask for a report now")}
        context |= self.admin_site.each_context(request) | {"no_pdf": why_no_pdf()}
        return TemplateResponse(request, "admin/reports/ask.html", context)

    @admin.display(description=_("profile"), ordering="profile")
    def method(self, report: Report) -> str:
        return labels.profile(report.profile)

    @admin.display(description=_("revision"), ordering="revision")
    def number(self, report: Report) -> str:
        return formats.plain(report.revision)

    @admin.display(description=_("issued"), ordering="issued_at")
    def issued(self, report: Report) -> str:
        return formats.moment(report.issued_at)

    @admin.display(description=_("file"))
    def download(self, report: Report) -> str:
        url = reverse("report_file", args=[report.pk])
        return format_html('<a href="{}">{}</a>', url, "PDF" if report.pdf else "HTML")


class JobAdmin(ReadOnly):
    list_display_links = None
    list_filter = ["state"]

    @admin.display(description=_("finished"), ordering="finished_at")
    def finished(self, job: Job) -> str:
        return formats.moment(job.finished_at)

    @admin.display(description=_("error"))
    def trouble(self, job: Job) -> str:
        return job.error_text


@admin.register(ReportOrder)
class ReportOrderAdmin(JobAdmin):
    list_display = ["order", "scheduled", "state", "finished", "trouble"]
    list_select_related = ["province"]

    @admin.display(description=_("report"), ordering="month")
    def order(self, order: ReportOrder) -> str:
        return format_html('<a href="{}">{}</a>', scope.page_of(order.province_id), order)


@admin.register(Delivery)
class DeliveryAdmin(JobAdmin):
    list_display = ["report", "address", "state", "finished", "trouble"]
    list_select_related = ["report__province"]
    actions = ["send_again"]

    def has_operate_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("windsite.operate")

    @admin.action(description=_("Send those that have not gone out"), permissions=["operate"])
    def send_again(self, request: HttpRequest, chosen: QuerySet[Delivery]) -> None:
        for email in chosen.exclude(state=Job.State.DONE):
            Incident.retry(email)
        self.message_user(request, _("The work has been queued again."))


class OfficeForm(forms.ModelForm[Office]):
    # Not Django's own widget, whose link would need the stored file to be served.
    logo = forms.FileField(
        label=_("Logo"),
        required=False,
        help_text=_("PNG or JPEG, up to 2 MB."),
        widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    def clean_logo(self) -> Any:
        logo = self.cleaned_data["logo"]
        if isinstance(logo, UploadedFile):
            logo.name = f"logo.{validate_logo(logo)}"
            return logo
        return False if self.data.get("remove_logo") else logo


@admin.register(Office)
class OfficeAdmin(Automatic):
    form = OfficeForm
    fields = ["name", "name_fa", "present_logo", "logo", "remove_logo", "issue_day", "calendar"]
    readonly_fields = ["present_logo"]
    list_display = ["__str__", "issue_day"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Office]:
        Office.objects.get_or_create(pk=1)
        return super().get_queryset(request)

    @admin.display(description=_("present logo"))
    def present_logo(self, office: Office) -> str:
        uri = logo_uri(office)
        return format_html('<img src="{}" alt="" height="60">', uri) if uri else formats.ABSENT


class ScheduleForm(forms.ModelForm[Schedule]):
    first_month = MonthField(label=_("First month"), future=True)

    def clean_first_month(self) -> date:
        month: date = self.cleaned_data["first_month"]
        if month == self.instance.first_month:
            self.instance.switch(bool(self.cleaned_data.get("monthly")))
            return month
        self.instance.resumed_in = None
        if month < shifted(months.current(), -MOST_MONTHS_BACK):
            raise forms.ValidationError(
                _("Every month from this one would be issued and sent. Go back two years at most.")
            )
        if month > shifted(months.current(), MOST_MONTHS_BACK):
            raise forms.ValidationError(_("This is over two years away. Check the year."))
        return month


@admin.register(Schedule)
class ScheduleAdmin(OfScope, Automatic):
    form = ScheduleForm
    fields = ["subject", "languages", "monthly", "first_month", "owed"]
    readonly_fields = ["subject", "owed"]
    list_display = ["subject", "languages", "monthly"]
    list_editable = ["languages"]
    list_select_related = ["province"]

    @admin.display(description=_("Issued without a pause from"))
    def owed(self, schedule: Schedule) -> str:
        return labels.report_month(schedule.owed_from) if schedule.monthly else formats.ABSENT


class SubscriberForm(forms.ModelForm[Subscriber]):
    province = ScopeField()

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.pk and self.instance.province is None:
            self.initial["province"] = ScopeField.COUNTRY

    def clean(self) -> None:
        super().clean()
        values, others = self.cleaned_data, Subscriber.objects.exclude(pk=self.instance.pk)
        same = {"province": values.get("province"), "address__iexact": values.get("address")}
        if not self.errors and others.filter(**same).exists():
            self.add_error("address", _("This address already gets the province's reports."))


@admin.register(Subscriber)
class SubscriberAdmin(OfScope, Admin):
    form = SubscriberForm
    list_display = ["address", "subject", "language"]
    list_select_related = ["province"]
    list_filter = ["province"]
    search_fields = ["address"]
