"""What the routes share: access, paging, and looking things up."""

from datetime import date
from typing import Annotated, Any

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _
from ninja import Field, Schema
from ninja.errors import HttpError
from ninja.pagination import PaginationBase
from ninja.security import HttpBearer

from stations.models import Station
from windsite.core.tokens import Token

WITHOUT_NUL = r"^[^\x00]*$"  # PostgreSQL cannot be asked about one
Text = Annotated[str, Field(max_length=200, pattern=WITHOUT_NUL)]


class Pages(PaginationBase):
    class Input(Schema):
        page: int = Field(1, ge=1, le=10**9)
        page_size: int = Field(100, ge=1, le=1000)

    class Output(Schema):
        count: int
        next: str | None = Field(description="The address of the next page, if there is one.")
        items: list[Any]

    def paginate_queryset(
        self, queryset: QuerySet[Any], pagination: Any, request: HttpRequest, **params: Any
    ) -> dict[str, Any]:
        count = len(queryset) if isinstance(queryset, list) else queryset.count()
        end = pagination.page * pagination.page_size
        query = request.GET.copy()
        query["page"] = str(pagination.page + 1)
        return {
            "count": count,
            "next": request.build_absolute_uri(f"?{query.urlencode()}") if end < count else None,
            "items": queryset[end - pagination.page_size : end],
        }


def station_coded(code: str) -> Station:
    station = Station.objects.filter(code=code).first()
    if station is None:
        raise HttpError(404, _("No station has the code %(code)s.") % {"code": code})
    return station


def narrowed(rows: QuerySet[Any], **conditions: Any) -> QuerySet[Any]:
    """Filter by those conditions that were given."""
    return rows.filter(**{name: value for name, value in conditions.items() if value is not None})


def refuse_backwards(start: date | None, end: date | None) -> None:
    if start and end and start > end:
        raise HttpError(422, _("The period ends before it starts."))


class BearerToken(HttpBearer):
    """Runs before the body is read, so a refused upload costs nothing."""

    def __init__(self, permission: str | None = None) -> None:
        super().__init__()
        self.permission = permission

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        user = Token.user_of(token.strip())
        if user:
            if self.permission and not user.has_perm(self.permission):
                raise HttpError(403, _("This needs a token of a user who may enter data."))
            request.user = user
        return user
