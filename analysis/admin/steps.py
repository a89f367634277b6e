"""Deciding on steps, and recording instrument changes and moves."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from analysis.admin.results import Rounded
from analysis.models import Step
from stations.readers.text import clean


class MonthField(forms.CharField):
    def to_python(self, value: Any) -> str:
        year, _dash, month = clean(super().to_python(value) or "").replace("/", "-").partition("-")
        return f"{year}-{month:0>2}" if month else year


class StepForm(forms.ModelForm[Step]):
    class Meta:
        field_classes = {"last_month_before": MonthField}
        help_texts = {"last_month_before": _("Give a Gregorian year and month, such as 2008-12.")}

    def clean(self) -> dict[str, Any]:
        values = super().clean() or {}
        if not (self.instance.pk or values.get("cause") or values.get("decision")):
            self.add_error("cause", _("Say what changed."))
        return values


@admin.register(Step)
class StepAdmin(Rounded):
    form = StepForm
    list_display = [
        "station",
        "last_month_before",
        "ratio",
        "verdict",
        "cause",
        "decision",
        "decided_by",
    ]
    list_filter = ["decision", "verdict", "cause", "station__province"]
    list_select_related = ["station", "decided_by"]
    search_fields = ["station__name", "station__name_fa", "station__code"]
    actions = ["accept", "dismiss", "undo"]

    def get_fieldsets(self, request: HttpRequest, obj: Step | None = None) -> list[Any]:
        tested = ["verdict", "ratio", "statistic", "critical"] if obj else []
        signed = ["decided_by", "decided_at"] if obj else []
        hint = _(
            "Accepting multiplies the earlier speeds by the ratio in every figure. The readings "
            "themselves never change, and clearing the decision undoes it."
        )
        return [
            (None, {"fields": ["station", "last_month_before", *tested]}),
            (
                _("Decision"),
                {"fields": ["cause", "decision", "note", *signed], "description": hint},
            ),
        ]

    def get_readonly_fields(self, request: HttpRequest, obj: Step | None = None) -> list[str]:
        fixed = [field.name for field in Step._meta.fields if not field.editable]
        return [*fixed, "station", "last_month_before"] if obj else []

    def save_model(self, request: HttpRequest, obj: Step, form: Any, change: bool) -> None:
        obj.decided_by_id, obj.decided_at = request.user.pk, timezone.now()
        obj.save()

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Step]) -> None:
        for step in queryset:
            step.delete()

    @admin.action(description=_("Accept: correct the earlier speeds"), permissions=["change"])
    def accept(self, request: HttpRequest, steps: QuerySet[Step]) -> None:
        self._decide(request, steps, Step.Decision.ACCEPTED)

    @admin.action(description=_("Dismiss: it is real weather"), permissions=["change"])
    def dismiss(self, request: HttpRequest, steps: QuerySet[Step]) -> None:
        self._decide(request, steps, Step.Decision.DISMISSED)

    @admin.action(description=_("Undo the decision"), permissions=["change"])
    def undo(self, request: HttpRequest, steps: QuerySet[Step]) -> None:
        self._decide(request, steps, "")

    def _decide(self, request: HttpRequest, steps: QuerySet[Step], decision: str) -> None:
        for step in steps:
            step.decision = decision
            self.save_model(request, step, None, change=True)
            self.log_change(request, step, [{"changed": {"fields": ["Decision"]}}])
        self.message_user(request, _("Saved. The figures will follow in a moment."))
