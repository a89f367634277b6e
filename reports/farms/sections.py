"""What the pages of stations and provinces, and the reports, say of farm projects."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.contrib.auth.context_processors import PermWrapper
from django.db.models import Q
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy

from analysis.models.farms import FarmProject, projects
from analysis.projects.stored import planned
from reports.farms import sentences, tables
from reports.studies import Study
from reports.tables.base import Table, in_parts
from stations.models import Province, Station


class FarmsStudy(Study):
    key, title, urls = "farms", gettext_lazy("Wind farms"), "reports.farms.urls"

    def station_page(self, request: HttpRequest, station: Station) -> str:
        own = projects().filter(Q(station=station, zone_province=None) | Q(site__station=station))
        return _card(request, "farms/station.html", own, station=station)

    def province_page(self, request: HttpRequest, province: Province) -> str:
        return _card(request, "farms/province.html", projects(province.pk))

    def province_tables(self, province: Province) -> dict[str, Table]:
        own = planned(projects(province.pk))
        return {"projects": tables.compared(own)} if own else {}

    def prepare(self, province: Province | None) -> None:
        if province and projects(province.pk).exists():
            from analysis.projects.computing import compute_now

            compute_now(province.pk)

    def month_news(self, province: Province, month: date) -> list[str]:
        results = (one.result for one in planned(projects(province.pk)) if one.result)
        return [text for result in results if (text := sentences.in_month(result, month))]

    def report_chapter(self, province: Province) -> str:
        if not (own := planned(projects(province.pk))):
            return ""
        parts = in_parts(own, tables.MOST_COMPARED)
        compared = [tables.side_by_side(tables.compared(part)) for part in parts]
        return render_to_string("farms/chapter.html", {"tables": compared})


def _card(request: HttpRequest, template: str, rows: Iterable[FarmProject], **context: Any) -> str:
    own, may_add = planned(rows), PermWrapper(request.user)["analysis"]["add_farmproject"]
    context |= {"table": tables.compared(own) if own else None, "may_add": may_add}
    return render_to_string(template, context) if own or may_add else ""
