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
from ninja import NinjaAPI
from ninja.errors import AuthenticationError
from ninja.openapi.docs import DocsBase

from reports.api import readings, reports, stations, uploads
from reports.api.access import BearerToken
from windsite.core.messages import Refusal
from windsite.core.translation import translated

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
for part in (stations, uploads, readings, reports):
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


def unavailable(request: HttpRequest, error: Any) -> HttpResponse:
    logger.error("%s failed", request.path, exc_info=error)
    return problem(request, 503, _("The server's database or disk failed. Try again later."))


for failure in (OSError, OperationalError, InterfaceError):
    api.add_exception_handler(failure, unavailable)


def _urls() -> list[URLPattern]:
    # Each route asks for a token itself, in place of the login that the middleware would ask for.
    patterns = [url for url in api.urls[0] if isinstance(url, URLPattern)]
    for pattern in patterns:
        if pattern.name != "api-root":
            login_not_required(pattern.callback)
    return patterns


app_name = "api"
urlpatterns = _urls()
