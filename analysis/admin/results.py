"""Stored results, to read and filter."""

from typing import Any

from django.contrib import admin
from django.db.models import FloatField, Model, QuerySet
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from analysis.models import Fit, Indicator, Result, Trend, TurbineYield
from stations.admin.base import Admin, ReadOnlyAdmin
from stations.versions import touch

WHOSE = ("station", "profile")


class Rounded(Admin):
    """Lists show four significant digits in place of sixteen."""

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        floats = {f.name: f for f in self.opts.fields if isinstance(f, FloatField)}
        return [_rounded(floats[name]) if name in floats else name for name in self.list_display]


def _rounded(field: Any) -> Any:
    @admin.display(description=field.verbose_name, ordering=field.name)
    def column(row: Model) -> str | None:
        value = getattr(row, field.name)
        if value is None:
            return None
        return format_html(
            '<bdi dir="ltr">{}</bdi>', f"{value:{'.4g' if abs(value) < 1000 else '.0f'}}"
        )

    return column


class Computed(Rounded, ReadOnlyAdmin):
    list_select_related = ["station"]
    search_fields = ["station__name", "station__name_fa", "station__code"]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # Never on their own, but they must not stand in the way of deleting their station.
        here = (request.resolver_match and request.resolver_match.url_name) or ""
        return not here.startswith("analysis_")


@admin.register(Result)
class ResultAdmin(Computed):
    list_display = [
        *WHOSE,
        "height",
        "resource_class",
        "mean_speed",
        "power_density",
        "operating_hours",
        "feasible",
        "current",
        "computed_at",
    ]
    list_filter = ["resource_class", "feasible", "provisional", "profile", "station__province"]
    actions = ["recompute"]

    @admin.display(description=_("up to date"), boolean=True)
    def current(self, result: Result) -> bool:
        return not result.is_stale

    def has_recompute_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("analysis.change_result")

    @admin.action(description=_("Recompute"), permissions=["recompute"])
    def recompute(self, request: HttpRequest, results: QuerySet[Result]) -> None:
        touch(results.values_list("station", flat=True), neighbours=False)
        self.message_user(request, _("Saved. The figures will follow in a moment."))


@admin.register(Indicator)
class IndicatorAdmin(Computed):
    list_display = [
        *WHOSE,
        "period",
        "height",
        "k",
        "c",
        "mean_speed",
        "power_density",
        "operating_hours",
        "resource_class",
    ]
    list_filter = ["resource_class", "profile", "height", "station__province", "period"]


@admin.register(Fit)
class FitAdmin(Computed):
    list_display = [*WHOSE, "period", "estimator", "k", "c", "chi_square", "power_error", "rank"]
    list_filter = ["estimator", "rank", "profile", "station__province", "period"]


@admin.register(Trend)
class TrendAdmin(Computed):
    list_display = [*WHOSE, "period", "years", "verdict", "sen_slope", "z", "p", "crosses_step"]
    list_filter = ["verdict", "crosses_step", "profile", "station__province", "period"]


@admin.register(TurbineYield)
class TurbineYieldAdmin(Computed):
    """Net energy and the best match follow a province's assumptions, so its pages show those."""

    list_display = [*WHOSE, "turbine", "rated_power", "hub_height", "gross_energy", "site_class"]
    exclude = ["p50", "p75", "p90", "capacity_factor", "best"]
    list_filter = ["turbine", "profile", "station__province"]
