"""Farm projects, at the prices of the moment."""

from typing import Any, Literal

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from ninja import Field, Router, Schema
from ninja.errors import HttpError
from ninja.pagination import paginate

from analysis.command_output.farm import farm_json
from analysis.models.farms import projects
from analysis.projects.stored import Planned, planned
from reports.api.common import Pages
from reports.document.pdf import why_no_pdf
from reports.farms import downloads
from windsite.core.translation import translated

router = Router(tags=["farms"])


class FarmOut(Schema):
    id: int
    name: str
    station: str = Field(description="The code of the station whose readings are used.")
    stale: bool = Field(description="It is being worked out again.")
    error: str | None = Field(description="Why it has no figures.")
    wind_source: str | None = None
    rated_mw: float | None = None
    p50_mwh: float | None = None
    p90_mwh: float | None = None
    wake_loss: float | None = None
    prospect: str | None = None
    cost_p50: float | None = None
    currency: str | None = None


def _json(project: Planned) -> dict[str, Any]:
    row = project.row
    about = {"id": row.pk, "name": row.name, "station": row.wind_station.code}
    about |= {"stale": project.is_waiting, "error": row.error_text or None}
    return about | (farm_json(project.result) if project.result else {})


@router.get("/farms", response=list[FarmOut])
@paginate(Pages)
def list_farms(request: HttpRequest) -> Any:
    """The farm projects, by name."""
    return [_json(one) for one in planned(projects())]


@router.get("/farms/{int:pk}", response=dict[str, Any])
def get_farm(request: HttpRequest, pk: int) -> Any:
    """The keys of the list, and what `windsite farm --json` prints."""
    return _json(downloads.project_or_404(pk))


@router.get("/farms/{int:pk}/{name}")
def get_farm_file(
    request: HttpRequest,
    pk: int,
    name: Literal[
        "positions.csv", "positions.geojson", "positions.kml", "workbook.xlsx", "report.pdf"
    ],
) -> HttpResponse:
    """The turbines' positions, the workbook or the PDF."""
    if downloads.project_or_404(pk).result is None:
        raise HttpError(404, _("This project has no figures yet."))
    if name == "report.pdf" and (reason := why_no_pdf()):
        raise HttpError(404, translated(reason))
    return downloads.file(request, pk, name)
