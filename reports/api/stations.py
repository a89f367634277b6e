"""Provinces, stations and their results."""

from datetime import date, datetime
from typing import Annotated, Any, Literal

from django.db.models import QuerySet
from django.http import HttpRequest
from ninja import Field, Query, Router, Schema
from ninja.pagination import paginate

from analysis.closed import closed_stations
from analysis.models import Result
from analysis.results import profile_named
from analysis.serialization import to_json
from analysis.stored.best_turbine import matches_of
from analysis.wind.costs import Match
from analysis.wind.results import Verdict
from reports.api.common import Pages, Text, narrowed, refuse_backwards, station_coded
from reports.browsing.selection import Selection
from stations.models import Province, Station
from windsite.core.translation import translated

router = Router(tags=["stations and results"])


class ProvinceOut(Schema):
    id: int
    name: str
    name_fa: str


class StationOut(Schema):
    code: str
    name: str
    name_fa: str
    aliases: list[str]
    province: ProvinceOut | None
    latitude: float | None
    longitude: float | None
    elevation: float | None = Field(description="m")
    anemometer_height: float = Field(description="m")
    height_assumed: bool = Field(description="Nobody has confirmed the anemometer's height.")
    timezone: str


class ResultOut(Schema):
    station: str
    profile: str
    computed_at: datetime
    stale: bool = Field(description="The data have changed since; new figures are on their way.")
    first: datetime | None
    last: datetime | None
    readings: int
    flagged: int
    verdict: Verdict | None = Field(description="Speeds in m/s, power densities in W/m².")
    recommended: Verdict | None = Field(description="Under another profile, for comparison.")
    no_verdict: str | None = Field(description="Why there is no verdict.")
    best_match: Match | None = Field(None, description="MWh a year, and the cost of one.")
    closed: bool = Field(False, description="It no longer reports, and is not ranked.")

    @staticmethod
    def resolve_station(result: Result) -> str:
        return result.station.code

    @staticmethod
    def resolve_stale(result: Result) -> bool:
        return result.is_stale

    @staticmethod
    def resolve_no_verdict(result: Result) -> str | None:
        return translated(result.no_verdict) or None


class AssessmentQuery(Schema):
    profile: Text | None = Field(None, description="By default, the province's.")
    start: date | None = Field(None, alias="from")
    end: date | None = Field(None, alias="to", description="Inclusive.")
    height: Annotated[float, Field(ge=10, le=200)] | None = Field(None, description="m")

    def selection(self) -> Selection:
        refuse_backwards(self.start, self.end)
        profile = profile_named(self.profile) if self.profile else None
        return Selection(profile, self.height, self.start, self.end)


class AssessmentOut(Schema):
    station: str
    stale: bool
    format: Literal[1] = 1
    assessment: dict[str, Any] = Field(description="Every figure of the station's page.")


class ResultPages(Pages):
    def paginate_queryset(self, *args: Any, **params: Any) -> dict[str, Any]:
        page = super().paginate_queryset(*args, **params)
        results = list(page["items"])
        matches, closed = matches_of(results), closed_stations()
        for result in results:
            result.best_match = matches.get(result.station_id)
            result.closed = result.station_id in closed
        return page | {"items": results}


@router.get("/provinces", response=list[ProvinceOut])
@paginate(Pages)
def list_provinces(request: HttpRequest) -> QuerySet[Province]:
    return Province.objects.defer("boundary")


@router.get("/stations", response=list[StationOut])
@paginate(Pages)
def list_stations(request: HttpRequest, province: int | None = None) -> QuerySet[Station]:
    stations = Station.objects.select_related("province").defer("province__boundary")
    return narrowed(stations, province__pk=province).order_by("pk")


@router.get("/stations/{path:code}", response=StationOut)
def get_station(request: HttpRequest, code: Text) -> Station:
    return station_coded(code)


@router.get("/results", response=list[ResultOut])
@paginate(ResultPages)
def list_results(
    request: HttpRequest, province: int | None = None, station: Text | None = None
) -> QuerySet[Result]:
    """Each station's verdict, under its province's profile."""
    results = Result.objects.select_related("station").order_by("station_id")
    return narrowed(results, station__province__pk=province, station__code=station)


@router.get("/results/{path:code}", response=AssessmentOut)
def get_assessment(request: HttpRequest, code: Text, query: Query[AssessmentQuery]) -> Any:
    """One station's whole assessment."""
    station = station_coded(code)
    result = Result.objects.filter(station=station).first()
    assessment = query.selection().assess(station)
    return {
        "station": station.code,
        "stale": result is not None and result.is_stale,
        "assessment": to_json(assessment),
    }
