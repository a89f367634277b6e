"""Fixing a station's base period, or declaring its whole record sound."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.admin.steps import DecidedAdmin, MonthField, Waiting, preview_table
from analysis.models import BasePeriod
from analysis.wind.inputs import BaseDecision

MONTHS = ("first_month", "last_month")
CHOOSING = _(
    "The verdict, seasons, roses and yields come from the base period. Choose another only if you "
    "know that the instrument was sound in it. The readings never change, and clearing the "
    "decision undoes it."
)


class BasePeriodForm(forms.ModelForm[BasePeriod]):
    """Months that were typed are saved only once their figures have been shown."""

    previewed = forms.CharField(required=False, widget=forms.HiddenInput)

    class Meta:
        field_classes = dict.fromkeys(MONTHS, MonthField)
        help_texts = {
            "first_month": _("Give a Gregorian year and month, such as 2008-12."),
            "last_month": _("Leave it empty to run to the last reading."),
        }

    def _post_clean(self) -> None:
        """After the model's own validators, which check the form of the months."""
        super()._post_clean()  # type: ignore[misc]
        row = self.instance
        if self.errors:
            return
        if row.decision != BasePeriod.Decision.FIXED:
            if set(MONTHS) & set(self.changed_data) and (row.first_month or row.last_month):
                self.add_error("decision", _("Choose “use the months below”, or empty them."))
            row.first_month = row.last_month = ""
        elif not row.first_month:
            self.add_error("first_month", _("Give the first month."))
        elif row.last_month and row.last_month < row.first_month:
            self.add_error("last_month", _("The period ends before it starts. Swap the two dates."))
        elif row.last_month > f"{timezone.now():%Y-%m}":
            self.add_error("last_month", _("This has not come yet. Check the year."))
        elif {"decision", *MONTHS} & set(self.changed_data):
            self._show_before_saving(BaseDecision(row.decision, row.first_month, row.last_month))

    def _show_before_saving(self, fixed: BaseDecision) -> None:
        from analysis.previews import previews

        if self.data.get("previewed") == (asked := f"{fixed.first}/{fixed.last}"):
            return
        outcomes = previews(self.instance.station, {gettext("These months"): [fixed]})
        base = next(iter(outcomes.values())).base_period
        if not (base and base.basis == "staff"):
            problem = _("A base period needs nine months with wind readings. Check the years.")
            self.add_error("first_month", problem)
            return
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data["previewed"] = asked
        self.shown = render_to_string("admin/analysis/step/preview.html", {"previews": outcomes})
        self.add_error(None, _("Nothing is saved yet. See what these months give, and save again."))


@admin.register(BasePeriod)
class BasePeriodAdmin(DecidedAdmin):
    form = BasePeriodForm
    change_form_template = "admin/analysis/base_period.html"
    list_display = [
        "station",
        "first",
        "last",
        "power_density",
        "whole_record",
        "decisive",
        "decision",
        "decided_by",
    ]
    list_filter = [Waiting, "decision", "station__province"]
    readonly_fields = ["station", "preview", "decided_by", "decided_at"]
    fieldsets = [
        (None, {"fields": ["station", "preview"], "description": CHOOSING}),
        (_("Decision"), {"fields": ["decision", *MONTHS, "note", "previewed"]}),
        (None, {"fields": ["decided_by", "decided_at"]}),
    ]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return list(self.readonly_fields)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    @admin.display(description=_("What it would do"))
    def preview(self, row: BasePeriod) -> str:
        choices = {
            gettext("The recent years that agree"): [BaseDecision("rule")],
            gettext("Whole record"): [BaseDecision("whole")],
        }
        saved = BasePeriod.objects.filter(pk=row.pk, decision=BasePeriod.Decision.FIXED).first()
        if saved:
            fixed = BaseDecision(saved.decision, saved.first_month, saved.last_month)
            choices[gettext("As staff have fixed it")] = [fixed]
        return preview_table(row.station, choices)
