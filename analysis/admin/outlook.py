"""Uploading climate data, and starting a run. Its progress and results have a page on the site."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from analysis.models.outlook import ClimateSet, OutlookRun
from analysis.outlook.forms import ClimateSetForm, OutlookRunForm
from stations.admin.base import Admin
from windsite.core import jobs
from windsite.core.formats import digits


@admin.register(ClimateSet)
class ClimateSetAdmin(Admin):
    form = ClimateSetForm
    list_display = ["name", "kind", "role", "climate_model", "span", "calendar"]
    list_filter = ["kind", "role"]
    search_fields = ["name", "climate_model"]

    def get_fields(self, request: HttpRequest, obj: ClimateSet | None = None) -> list[Any]:
        if obj is None:
            return list(ClimateSetForm.Meta.fields)
        return ["name", "climate_model", *self.get_readonly_fields(request, obj)]

    def get_readonly_fields(self, request: HttpRequest, obj: ClimateSet | None = None) -> list[str]:
        """Runs rest on a set, so its data never change: upload another."""
        return ["kind", "role", "file_name", "part", "span", "calendar", "codes"] if obj else []

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Django guards a run's other sets, but would drop a scenario from it in silence."""
        *deleted, protected = super().get_deleted_objects(objs, request)
        runs = OutlookRun.objects.filter(scenarios__in=objs).defer("result").distinct()
        return *deleted, [*protected, *map(str, runs)]

    @admin.display(description=_("file"))
    def file_name(self, climate_set: ClimateSet) -> str:
        return str(climate_set.file.name).rpartition("/")[2]

    @admin.display(description=_("years"), ordering="years")
    def span(self, climate_set: ClimateSet) -> str:
        return digits(climate_set.years)

    @admin.display(description=_("variables"))
    def codes(self, climate_set: ClimateSet) -> str:
        return ", ".join(climate_set.variables)


@admin.register(OutlookRun)
class OutlookRunAdmin(Admin):
    form = OutlookRunForm
    list_display = ["__str__", "historical", "status", "shown", "computed_at"]
    list_filter = ["state", "shown"]
    list_select_related = ["station", "historical"]
    search_fields = ["station__name", "station__name_fa", "station__code"]
    actions = ["run_again"]
    save_as = True
    fieldsets = [
        (None, {"fields": ["station", "reanalysis", "historical", "scenarios", "shown"]}),
        (_("Years"), {"fields": ["calibration", "validation", "baseline", "periods"]}),
        (
            _("Regression"),
            {"fields": ["predictors", "grouping", "transform", "lag", "shift", "calm_threshold"]},
        ),
        (_("Ensemble"), {"fields": ["members", "seed", "profile"]}),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[OutlookRun]:
        return super().get_queryset(request).defer("result")

    def view_on_site(self, run: OutlookRun) -> str:
        return reverse("outlook_run", args=[run.pk])

    def save_model(self, request: HttpRequest, obj: OutlookRun, form: Any, change: bool) -> None:
        if not change:
            obj.save()
            return
        # Only what was edited, since a worker may be writing the rest.
        edited = [name for name in form.changed_data if name != "scenarios"]
        if "station" in edited:
            obj.result, obj.projects, obj.computed_at = None, False, None
            edited += ["result", "projects", "computed_at"]
        obj.save(update_fields=edited)

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        if not change or form.changed_data != ["shown"]:
            jobs.submit(form.instance)

    def response_post_save_add(self, request: HttpRequest, obj: OutlookRun) -> HttpResponse:  # type: ignore[override]
        return redirect(self.view_on_site(obj))

    response_post_save_change = response_post_save_add  # type: ignore[assignment]

    @admin.display(description=_("state"), ordering="state")
    def status(self, run: OutlookRun) -> str:
        text = run.get_state_display()
        if run.state == run.State.RUNNING:
            text = digits(f"{text} {run.progress:.0%}")
        return format_html('<a href="{}">{}</a> {}', self.view_on_site(run), text, run.error_text)

    @admin.action(description=_("Run again on the station's present data"), permissions=["change"])
    def run_again(self, request: HttpRequest, runs: QuerySet[OutlookRun]) -> None:
        for run in runs:
            jobs.submit(run)
        self.message_user(request, _("The runs are waiting for a worker."))
