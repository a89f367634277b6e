"""Files, and what became of them."""

from collections.abc import Callable
from datetime import datetime
from functools import wraps
from typing import Annotated, Any, Literal

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from ninja import Field, File, Form, Router, Schema, Status, UploadedFile
from ninja.decorators import decorate_view
from ninja.errors import HttpError
from ninja.pagination import paginate
from pydantic import create_model

from reports.api.common import WITHOUT_NUL, BearerToken, Pages, Text, narrowed
from stations import ingest
from stations.models import Job, Source, Upload
from stations.readers.files import limits
from stations.readers.options import OPTIONS, Option, ReadingOptions
from windsite.core.messages import Refusal
from windsite.core.translation import translated, with_parameters

router = Router(tags=["data"])
may_enter_data = BearerToken("stations.add_upload")
EXAMPLES = 100


def _worded(text: Any) -> str:
    return translated(text, with_parameters)


def _parameter(option: Option) -> tuple[Any, Any]:
    kind: Any = Annotated[str, Field(max_length=option.max_length, pattern=WITHOUT_NUL)]
    if option.choices:
        kind = Literal[tuple(option.choices)]
    elif option.limits:
        kind = Annotated[float, Field(ge=option.limits[0], le=option.limits[1])]
    return kind | None, Field(None, description=f"{capfirst(option.help)}.")


_PARAMETERS: dict[str, Any] = {name: _parameter(option) for name, option in OPTIONS.items()}
Options: Any = create_model(
    "Options",
    __base__=Schema,
    __doc__="What the file does not say about itself.",
    source=(
        Text | None,
        Field(None, description="The name of reading options saved in the admin."),
    ),
    **_PARAMETERS,
)


class UploadOut(Schema):
    id: int
    url: str = Field(description="Ask here until the state is done, refused or failed.")
    name: str
    checksum: str = Field(description="SHA-256")
    received_at: datetime
    state: Job.State
    progress: float
    error: str | None
    undone: bool

    @staticmethod
    def resolve_url(upload: Upload, context: dict[str, Any]) -> str:
        return context["request"].build_absolute_uri(reverse("api:get_upload", args=[upload.pk]))

    @staticmethod
    def resolve_error(upload: Upload) -> str | None:
        return _worded(upload.error) or None


class RejectOut(Schema):
    line: int
    reason: str
    text: str


class SummaryOut(Schema):
    counts: dict[str, int]
    rejects: list[RejectOut] = Field(description=f"The first {EXAMPLES}.")
    unknown_stations: dict[str, int] = Field(description="Rows that wait for their station.")
    warnings: list[str]
    notes: list[str]


class UploadDetails(UploadOut):
    summary: SummaryOut | None = Field(description="Once the state is done.")

    @staticmethod
    def resolve_summary(upload: Upload) -> dict[str, Any] | None:
        if upload.state != Job.State.DONE:
            return None
        summary = ingest.summary_of(upload, EXAMPLES)
        return {
            "counts": summary.counts,
            "rejects": [
                {"line": row.line, "reason": _worded(row.reason), "text": row.text}
                for row in summary.rejects
            ],
            "unknown_stations": {station.label: station.rows for station in summary.unknown},
            "warnings": list(map(_worded, upload.warnings)),
            "notes": list(map(_worded, upload.notes)),
        }


def within_file_limit(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Refuse by the announced length, before the file has been taken in."""

    @wraps(view)
    def checked(request: HttpRequest, **route: Any) -> HttpResponse:
        length = request.headers.get("Content-Length", "")
        try:
            limits.check_size(int(length) if length.isdecimal() else 0, limits.FILE_BYTES)
        except Refusal as refusal:
            return JsonResponse({"detail": translated(refusal.message)}, status=413)
        return view(request, **route)

    return checked


@router.post("/uploads", response={202: UploadDetails}, auth=may_enter_data)
@decorate_view(within_file_limit)
def post_file(request: HttpRequest, file: File[UploadedFile], options: Form[Options]) -> Any:
    """Send a file in any format that Windsite reads. Sending it again changes nothing."""
    source = Source.objects.filter(name=options.source).first()
    if options.source and source is None:
        raise HttpError(422, _("No source is called %(name)s.") % {"name": options.source})
    name = file.name or "upload"
    given = ReadingOptions(**options.dict(exclude={"source"}))
    reading = ingest.saved_options(name, source, given)
    return Status(202, ingest.receive(file, name, reading, request.user, Upload.Origin.API))


@router.get("/uploads", response=list[UploadOut])
@paginate(Pages)
def list_uploads(request: HttpRequest, state: Job.State | None = None) -> QuerySet[Upload]:
    """Newest first."""
    return narrowed(Upload.objects.order_by("-pk"), state=state)


@router.get("/uploads/{int:pk}", response=UploadDetails)
def get_upload(request: HttpRequest, pk: int) -> Upload:
    return get_object_or_404(Upload, pk=pk)
