"""Issued reports."""

from datetime import date, datetime
from typing import Annotated, Any, Literal

from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse
from ninja import Field, Router, Schema
from ninja.pagination import paginate

from analysis.months import numbered, written
from reports.api.common import Pages, Text, narrowed
from reports.api.stations import ProvinceOut
from reports.models import Report
from stations.readers.times.dates import JALALI_YEARS

router = Router(tags=["reports"])
Month = Annotated[str, Field(pattern=r"^[12][0-9]{3}-(0[1-9]|1[0-2])$", examples=["2024-04"])]


class ReportOut(Schema):
    id: int
    province: ProvinceOut | None  # None only for the kind "national"
    month: Month
    language: str
    profile: str
    revision: int
    issued_at: datetime
    file_name: str
    file_url: str
    period: str = ""  # in words
    full: bool = False  # the full assessment of a month

    @staticmethod
    def resolve_month(report: Report) -> str:
        return written(report.month)

    @staticmethod
    def resolve_file_url(report: Report, context: dict[str, Any]) -> str:
        path = reverse("api:get_report_file", args=[report.pk])
        return context["request"].build_absolute_uri(path)


def _first_day(month: str) -> date:
    year, number = map(int, month.split("-"))
    return numbered(year, number, year in JALALI_YEARS)


@router.get("/reports", response=list[ReportOut])
@paginate(Pages)
def list_reports(
    request: HttpRequest,
    province: int | None = None,
    month: Month | None = None,
    language: Text | None = None,
    kind: Literal["monthly", "national", "study"] = "monthly",
) -> QuerySet[Report]:
    """The newest month and revision first."""
    reports = Report.objects.filter(province__isnull=kind == "national")
    reports = reports.exclude(study="") if kind == "study" else reports.filter(study="")
    return narrowed(
        reports.select_related("province").defer("figures", "province__boundary"),
        province__pk=province,
        month=month and _first_day(month),
        language=language,
    )


@router.get("/reports/{int:pk}", response=ReportOut)
def get_report(request: HttpRequest, pk: int) -> Report:
    return get_object_or_404(Report, pk=pk)


@router.get("/reports/{int:pk}/file")
def get_report_file(request: HttpRequest, pk: int) -> FileResponse:
    """The PDF, or the HTML where the server could not make a PDF."""
    report = get_object_or_404(Report, pk=pk)
    return FileResponse(report.file.open("rb"), as_attachment=True, filename=report.file_name)
