"""The API's routes, its errors and its OpenAPI page."""

import logging
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import RequestDataTooBig
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import URLPattern
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from ninja import NinjaAPI
from ninja.errors import AuthenticationError, ValidationError
from ninja.openapi.docs import DocsBase

from reports.api import economics, farms, land, readings, reports, stations, uploads
from reports.api.common import BearerToken
from windsite.core.busy import is_busy
from windsite.core.messages import Refusal
from windsite.core.translation import translated

MOST_ERRORS = 20  # of a request's fields that are listed

logger = logging.getLogger(__name__)


class OfflinePage(DocsBase):
    def render_page(self, request: HttpRequest, api: NinjaAPI, **route: Any) -> HttpResponse:
        options = {"url": self.get_openapi_url(api, route), "validatorUrl": None}
        return render(request, "api/docs.html", {"options": options})


def login_or_token(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def guarded(request: HttpRequest) -> HttpResponse:
        if request.user.is_authenticated or BearerToken()(request):
            return view(request)
        return redirect_to_login(request.get_full_path())

    return guarded


api = NinjaAPI(
    title="Windsite API",
    version="1",
    description="Make a key with `windsite token USER` or in the admin, and give it to Authorize.",
    urls_namespace="api",
    auth=BearerToken(),
    docs=OfflinePage(),
    docs_decorator=login_or_token,
)
for part in (stations, economics, land, farms, uploads, readings, reports):
    api.add_router("", part.router)


def problem(request: HttpRequest, status: int, detail: str) -> HttpResponse:
    return api.create_response(request, {"detail": detail}, status=status)


@api.exception_handler(AuthenticationError)
def no_token(request: HttpRequest, _error: Exception) -> HttpResponse:
    response = problem(request, 401, _("Send a valid key in the header Authorization: Bearer KEY."))
    response["WWW-Authenticate"] = "Bearer"
    return response


@api.exception_handler(Refusal)
def refused(request: HttpRequest, refusal: Refusal) -> HttpResponse:
    return problem(request, 422, translated(refusal.message))


@api.exception_handler(RequestDataTooBig)
def too_large(request: HttpRequest, _error: Exception) -> HttpResponse:
    return problem(request, 413, _("The request is too large. Split it, or send it as a file."))


@api.exception_handler(ValidationError)
def invalid(request: HttpRequest, error: ValidationError) -> HttpResponse:
    listed = [
        each | {"loc": [part[:100] if isinstance(part, str) else part for part in each["loc"]]}
        for each in error.errors[:MOST_ERRORS]
    ]
    body = {"detail": listed, "error_count": len(error.errors)}
    return api.create_response(request, body, status=422)


def unavailable(request: HttpRequest, error: Any) -> HttpResponse:
    if is_busy(error):
        text = _("The database is busy storing a large file, so nothing was saved.")
        response = problem(request, 503, " ".join([text, _("Try again in a minute")]) + ".")
        response["Retry-After"] = "30"
        return response
    logger.error("%s failed", request.path, exc_info=error)
    return problem(request, 503, _("The server's database or disk failed. Try again later."))


for failure in (OSError, OperationalError, InterfaceError):
    api.add_exception_handler(failure, unavailable)


@login_not_required
@csrf_exempt
def unknown_route(request: HttpRequest) -> HttpResponse:
    if not (request.user.is_authenticated or BearerToken()(request)):
        return no_token(request, AuthenticationError())
    return problem(request, 404, _("There is no such route. /api/v1/docs lists them."))


def _answering_in_json(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def answered(request: HttpRequest, **route: Any) -> HttpResponse:
        # Django would take such a body for an empty one.
        if "chunked" in request.headers.get("Transfer-Encoding", "").lower():
            text = _("A body cannot be sent in chunks. Send it with a Content-Length header.")
            return problem(request, 411, text)
        response = view(request, **route)
        if response.status_code == 405:
            allowed = response["Allow"]
            response = problem(
                request, 405, _("This route takes %(methods)s.") % {"methods": allowed}
            )
            response["Allow"] = allowed
        return response

    return answered


def _urls() -> list[URLPattern]:
    # Each route asks for a token itself, in place of the login that the middleware would ask for.
    patterns = [url for url in api.urls[0] if isinstance(url, URLPattern)]
    for pattern in patterns:
        view = unknown_route if pattern.name == "api-root" else pattern.callback
        pattern.callback = login_not_required(_answering_in_json(view))
    return patterns


app_name = "api"
urlpatterns = _urls()
