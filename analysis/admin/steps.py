"""Deciding on steps and turns of the vane, and recording instrument changes and moves."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.admin.results import Rounded
from analysis.models import DirectionStep, Step
from analysis.models.steps import Decided, waiting
from analysis.wind.inputs import Decision, DirectionDecision, StepDecision
from stations.models import Station
from stations.readers.files.text import clean

MOST_PREVIEWED = 10  # stations at once; each is assessed twice while the page waits
ACCEPTING = _(
    "Accepting gives the earlier speeds the distribution of the later ones, season by season, so "
    "the figures become those of the later years. The readings themselves never change, and "
    "clearing the decision undoes it."
)


class MonthField(forms.CharField):
    def to_python(self, value: Any) -> str:
        year, _dash, month = clean(super().to_python(value) or "").replace("/", "-").partition("-")
        return f"{year}-{month:0>2}" if month else year


def _check_month(form: forms.ModelForm[Any]) -> None:
    """A step outside the record would be stored, and never have any effect."""
    month, station = (form.cleaned_data.get(name) for name in ("last_month_before", "station"))
    if not (station and re.fullmatch(r"(1[89]|2\d)\d\d-\d\d", month or "")):
        return
    first = station.observations.order_by("time").values_list("time", flat=True).first()
    first = first or station.means.order_by("start").values_list("start", flat=True).first()
    if str(month) > f"{timezone.now():%Y-%m}":
        form.add_error("last_month_before", _("This has not come yet. Check the year."))
    elif first and str(month) < f"{first:%Y-%m}":
        text = _("The station's record begins in %(month)s. Check the year.")
        form.add_error("last_month_before", text % {"month": f"{first:%Y-%m}"})


class StepForm(forms.ModelForm[Step]):
    class Meta:
        field_classes = {"last_month_before": MonthField}
        help_texts = {"last_month_before": _("Give a Gregorian year and month, such as 2008-12.")}

    def clean(self) -> dict[str, Any]:
        values = super().clean() or {}
        _check_month(self)
        if not (self.instance.pk or values.get("cause") or values.get("decision")):
            self.add_error("cause", _("Say what changed."))
        return values


class DirectionStepForm(forms.ModelForm[DirectionStep]):
    class Meta(StepForm.Meta):
        pass

    def clean(self) -> dict[str, Any]:
        from analysis.wind.steps import SAME_STEP_MONTHS, months_between

        values, row = super().clean() or {}, self.instance
        _check_month(self)
        if self.errors:
            return values
        if not values["degrees"]:
            self.add_error("degrees", _("Give the degrees by which the vane turned."))
        if not values["decision"] and (not row.pk or "degrees" in self.changed_data):
            self.add_error("decision", _("Say which side to correct."))
        month = StepDecision(values.get("last_month_before", row.last_month_before))
        decided = DirectionStep.objects.filter(station=values.get("station", row.station_id))
        for other in decided.exclude(decision="").exclude(pk=row.pk):
            near = months_between(month, StepDecision(other.last_month_before)) <= SAME_STEP_MONTHS
            if near and values["decision"]:
                text = _("This turn is already decided, after %(month)s. Change that decision.")
                raise forms.ValidationError(text % {"month": other.last_month_before})
        return values


class Waiting(admin.SimpleListFilter):
    title = _("need of a decision")
    parameter_name = "waiting"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("yes", _("a decision would change the verdict"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset & waiting(queryset.model) if self.value() else queryset


class DecidedAdmin(Rounded):
    list_select_related = ["station", "decided_by"]
    search_fields = ["station__name", "station__name_fa", "station__code"]

    def get_readonly_fields(self, request: HttpRequest, obj: Decided | None = None) -> list[str]:
        fixed = [field.name for field in self.opts.fields if not field.editable]
        return [*fixed, "station", "last_month_before", "preview"] if obj else []

    def save_model(self, request: HttpRequest, obj: Decided, form: Any, change: bool) -> None:
        obj.decided_by_id, obj.decided_at = request.user.pk, timezone.now()
        obj.save()

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        for step in queryset:
            step.delete()


@admin.register(Step)
class StepAdmin(DecidedAdmin):
    form = StepForm
    list_display = [
        "station",
        "last_month_before",
        "ratio",
        "verdict",
        "decisive",
        "cause",
        "decision",
        "decided_by",
    ]
    list_filter = [Waiting, "decision", "verdict", "cause", "station__province"]
    actions = ["review", "accept", "dismiss", "undo"]

    def get_fieldsets(self, request: HttpRequest, obj: Step | None = None) -> list[Any]:
        tested = ["verdict", "ratio", "statistic", "critical", "decisive"] if obj else []
        decision = ["cause", "decision", "note"]
        if obj:
            decision = ["preview", *decision, "decided_by", "decided_at"]
        return [
            (None, {"fields": ["station", "last_month_before", *tested]}),
            (_("Decision"), {"fields": decision, "description": ACCEPTING if obj else ""}),
        ]

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kw: Any
    ) -> Any:
        if obj is None:  # it is decided on the next page, beside what that would do
            kw["widgets"] = {"decision": forms.HiddenInput}
        return super().get_form(request, obj, change, **kw)

    def response_add(self, request: HttpRequest, obj: Step, post_url_continue: Any = None) -> Any:
        if "_addanother" not in request.POST:
            request.POST = request.POST.copy()  # type: ignore[assignment]
            request.POST["_continue"] = "yes"  # type: ignore[misc]
        return super().response_add(request, obj, post_url_continue)

    @admin.display(description=_("What it would do"))
    def preview(self, step: Step) -> str:
        return _preview_of_accepting(step.station, [step])

    def get_action_choices(self, request: HttpRequest, *args: Any, **options: Any) -> list[Any]:
        """The list offers the preview, whose own button accepts."""
        choices = super().get_action_choices(request, *args, **options)
        return [each for each in choices if request.method == "POST" or each[0] != "accept"]

    @admin.action(description=_("Accept: correct the earlier speeds"), permissions=["change"])
    def accept(self, request: HttpRequest, steps: QuerySet[Step]) -> None:
        self._decide(request, steps, Step.Decision.ACCEPTED)

    @admin.action(description=_("Accept, after seeing what it would do"), permissions=["change"])
    def review(self, request: HttpRequest, steps: QuerySet[Step]) -> HttpResponse | None:
        in_order = steps.order_by("station_id", "last_month_before")
        chosen = {key: list(own) for key, own in groupby(in_order, lambda step: step.station)}
        if len(chosen) > MOST_PREVIEWED:
            text = _("Accept the steps of at most %(count)d stations at a time.")
            self.message_user(request, text % {"count": MOST_PREVIEWED}, messages.ERROR)
            return None
        context = {
            **self.admin_site.each_context(request),
            "opts": self.opts,
            "title": _("What accepting would do"),
            "hint": ACCEPTING,
            "stations": [
                (key, own, _preview_of_accepting(key, own)) for key, own in chosen.items()
            ],
        }
        return TemplateResponse(request, "admin/analysis/step/accept.html", context)

    @admin.action(description=_("Dismiss: it is real weather"), permissions=["change"])
    def dismiss(self, request: HttpRequest, steps: QuerySet[Step]) -> None:
        self._decide(request, steps, Step.Decision.DISMISSED)

    @admin.action(description=_("Undo the decision"), permissions=["change"])
    def undo(self, request: HttpRequest, steps: QuerySet[Step]) -> None:
        self._decide(request, steps, "")

    def _decide(self, request: HttpRequest, steps: QuerySet[Step], decision: str) -> None:
        if len(steps) < len(set(request.POST.getlist("_selected_action"))):
            text = _(
                "Some of these steps are no longer listed, so nothing was saved. Choose again."
            )
            self.message_user(request, text, messages.ERROR)
            return
        for step in steps:
            step.decision = decision
            self.save_model(request, step, None, change=True)
            self.log_change(request, step, [{"changed": {"fields": ["Decision"]}}])
        self.message_user(request, _("Saved. The figures will follow in a moment."))


@admin.register(DirectionStep)
class DirectionStepAdmin(DecidedAdmin):
    form = DirectionStepForm
    list_display = ["station", "last_month_before", "degrees", "decision", "decided_by"]
    list_filter = ["decision", "station__province"]

    def get_fieldsets(self, request: HttpRequest, obj: DirectionStep | None = None) -> list[Any]:
        decision = ["decision", "note"]
        if obj:
            decision = ["preview", *decision, "decided_by", "decided_at"]
        hint = _(
            "The data cannot say which side is right: check the vane against true north, or the "
            "station's log. The readings never change, and clearing the decision undoes it."
        )
        return [
            (None, {"fields": ["station", "last_month_before", "degrees"]}),
            (_("Decision"), {"fields": decision, "description": hint}),
        ]

    @admin.display(description=_("What it would do"))
    def preview(self, step: DirectionStep) -> str:
        sides = {
            gettext("Uncorrected"): "",
            gettext("Earlier directions corrected"): "earlier",
            gettext("Later directions corrected"): "later",
        }
        choices = {
            name: [DirectionDecision(step.last_month_before, step.degrees, side)]
            for name, side in sides.items()
        }
        return format_html(
            '{}<p><a href="{}#directions">{}</a></p>',
            preview_table(step.station, choices),
            reverse("station", args=[step.station_id]),
            _("See the roses before and after"),
        )


def _preview_of_accepting(station: Station, steps: Sequence[Step]) -> str:
    choices = {
        name: [StepDecision(step.last_month_before, decision, bool(step.cause)) for step in steps]
        for name, decision in ((gettext("Uncorrected"), ""), (gettext("Corrected"), "accepted"))
    }
    return preview_table(station, choices)


def preview_table(station: Station, choices: Mapping[str, Sequence[Decision]]) -> str:
    """The station's verdict under each named choice, as HTML."""
    from analysis.previews import previews

    context = {"previews": previews(station, choices)}
    return render_to_string("admin/analysis/step/preview.html", context)
