"""Readings as JSON. Those posted become a CSV upload, to be checked and undone like any file."""

import csv
import io
from datetime import UTC, date, datetime, time
from typing import Annotated, Any, Literal

from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from ninja import Field, Query, Router, Schema, Status
from ninja.pagination import paginate
from pydantic import AwareDatetime, BaseModel, BeforeValidator

from reports.api.common import Pages, Text, narrowed, refuse_backwards, station_coded
from reports.api.uploads import UploadDetails, may_enter_data
from stations import ingest
from stations.flags import Flag
from stations.models import Observation, Upload
from stations.quantities import QUANTITIES
from stations.readers.types import ReadingOptions

Unit = Literal["m/s", "kt", "km/h", "mph"]
router = Router(tags=["data"])
MAX_READINGS = 50_000
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
# Left to itself, pydantic would take 2024050103 for seconds since 1970.
Instant = Annotated[AwareDatetime, BeforeValidator(lambda text: datetime.fromisoformat(str(text)))]


class ReadingIn(BaseModel, extra="forbid"):
    time: Instant = Field(description="With its offset: 2024-05-01T03:00:00Z.")
    speed: Number | None = Field(description="0 is a calm, and null is missing.")
    direction: Annotated[Number, Field(ge=0, le=360)] | Literal["variable"] | None = None
    gust: Number | None = None
    temperature: Number | None = Field(None, description="°C")
    pressure: Number | None = Field(None, description="hPa, at the station")


class ReadingsIn(BaseModel, extra="forbid"):
    station: Text = Field(description="Its code.")
    unit: Unit = Field(description="Of the speeds and gusts.")
    readings: list[ReadingIn] = Field(min_length=1, max_length=MAX_READINGS)


class ReadingOut(Schema):
    time: datetime
    speed: float | None = Field(description="m/s")
    direction: float | None
    variable: bool
    gust: float | None = Field(description="m/s")
    temperature: float | None
    pressure: float | None
    flags: list[str] = Field(description="What the checks found.")
    review: Literal["none", "confirmed", "cleared"] = Field(description="A person's decision.")

    @staticmethod
    def resolve_flags(reading: Observation) -> list[str]:
        return [str(flag.name).lower() for flag in Flag(reading.flags)]

    @staticmethod
    def resolve_review(reading: Observation) -> str:
        return Observation.Review(reading.review).name.lower()


class ReadingsQuery(Schema):
    station: Text
    start: date | None = Field(None, alias="from", description="A UTC day.")
    end: date | None = Field(None, alias="to", description="Inclusive.")


@router.post("/readings", response={202: UploadDetails}, auth=may_enter_data)
def post_readings(request: HttpRequest, body: ReadingsIn) -> Any:
    """A reading replaces one that an earlier file or post gave for the same instant."""
    station = station_coded(body.station)
    # Named by the moment, so that going back to values posted before is not taken for a repeat.
    name = f"readings {station.code} {timezone.now():%Y-%m-%dT%H%M%S.%f}.csv"
    options = ReadingOptions(station=station.code, unit=body.unit, direction_unit="degrees")
    return Status(
        202, ingest.receive(_as_csv(body), name, options, request.user, Upload.Origin.API)
    )


@router.get("/readings", response=list[ReadingOut])
@paginate(Pages)
def list_readings(request: HttpRequest, query: Query[ReadingsQuery]) -> QuerySet[Observation]:
    """A station's readings as they were reported, flagged ones included."""
    refuse_backwards(query.start, query.end)
    return narrowed(
        station_coded(query.station).observations.order_by("time"),
        time__gte=query.start and datetime.combine(query.start, time.min, UTC),
        time__lte=query.end and datetime.combine(query.end, time.max, UTC),
    )


def _as_csv(body: ReadingsIn) -> io.BytesIO:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["time", *(quantity.heading for quantity in QUANTITIES.values())])
    for row in body.readings:
        writer.writerow([row.time.isoformat(), *(getattr(row, name) for name in QUANTITIES)])
    return io.BytesIO(text.getvalue().encode())
