"""Each province's developable land, its zones and its mast sites."""

from typing import Any, Literal

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from ninja import Field, Router, Schema
from ninja.errors import HttpError
from ninja.pagination import paginate

from analysis.command_output.land import land_json, totals_json
from analysis.screening.stored import ProvinceLand
from reports.api.common import Pages
from reports.api.stations import ProvinceOut
from reports.land import downloads

router = Router(tags=["land"])


class TotalsOut(Schema):
    province: ProvinceOut
    stale: bool = Field(description="It is being screened again.")
    region_km2: float
    eligible_km2: float
    unknown_km2: float
    mw: float
    net_gwh: float
    not_checked: list[str]
    currency: str


def _about(shown: ProvinceLand) -> dict[str, Any]:
    return {"province": shown.row.province, "stale": shown.row.state != shown.row.State.DONE}


@router.get("/land", response=list[TotalsOut])
@paginate(Pages)
def list_land(request: HttpRequest) -> Any:
    """The provinces that have been screened, the most MW first."""
    lands = sorted(ProvinceLand.all(), key=lambda one: -one.priced.mw)
    return [_about(one) | totals_json(one.priced) for one in lands]


@router.get("/land/{int:province}", response=dict[str, Any])
def get_land(request: HttpRequest, province: int) -> Any:
    """What `windsite land --json` prints, and the wind map beside each station."""
    shown = _screened(province)
    stations = [
        {"station": one.station.code, "measured": one.measured, "mapped": one.mapped}
        for one in shown.comparisons
    ]
    about = _about(shown) | {"province": ProvinceOut.from_orm(shown.row.province).dict()}
    return about | land_json(shown.priced) | {"stations": stations}


@router.get("/land/{int:province}/{name}")
def get_land_file(
    request: HttpRequest,
    province: int,
    name: Literal[
        "zones.geojson",
        "zones.kml",
        "mast-sites.geojson",
        "mast-sites.kml",
        "eligible.tif",
        "workbook.xlsx",
    ],
) -> HttpResponse:
    """The best zones' outlines, the mast sites, the eligible land or the workbook."""
    _screened(province)
    if name == "workbook.xlsx":
        return downloads.workbook(request, province)
    return downloads.file(request, province, name)


def _screened(province: int) -> ProvinceLand:
    shown = ProvinceLand.of(province)
    if shown is None or not shown.raster.is_file():
        raise HttpError(404, _("This province has not been screened. It needs a wind layer."))
    return shown
