"""Candidate sites and wind maps. Their results are on the station's page."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from analysis.models.siting import CandidateSite, WindMap
from analysis.siting.forms import CandidateSiteForm, WindMapForm
from stations.admin.base import Admin
from windsite.core import jobs


class WorkAdmin(Admin):
    list_filter = ["state"]
    list_select_related = ["station"]
    readonly_fields = ["state", "reason"]

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        jobs.submit(obj)

    @admin.display(description=_("error"))
    def reason(self, job: CandidateSite | WindMap) -> str:
        return job.error_text


@admin.register(CandidateSite)
class CandidateSiteAdmin(WorkAdmin):
    form = CandidateSiteForm
    list_display = ["name", "station", "latitude", "longitude", "state", "reason"]
    search_fields = ["name", "station__name", "station__name_fa"]

    def view_on_site(self, site: CandidateSite) -> str:
        return reverse("candidate_site", args=[site.pk])


@admin.register(WindMap)
class WindMapAdmin(WorkAdmin):
    form = WindMapForm
    list_display = ["station", "height", "radius", "nodes", "state", "reason"]

    def view_on_site(self, wind_map: WindMap) -> str:
        return reverse("wind_map", args=[wind_map.pk])
