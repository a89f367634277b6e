"""What a person gets who cannot be served for a busy database, a full disk or too many files."""

import errno
import re
import sys
from collections.abc import Callable

from django.conf import settings
from django.core.exceptions import TooManyFilesSent
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext
from django.views import defaults

from windsite.core import busy

RETRY_AFTER = "30"  # seconds


class TryAgainMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        is_reading = request.method in ("GET", "HEAD")
        with busy.waiting_at_most(busy.SHORT_TIMEOUT) if is_reading else busy.waiting_briefly():
            return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        """The page holds all that was typed, and sends it again at a click."""
        if not busy.is_busy(error):
            return None
        sent = [
            (name, value)
            for name, values in request.POST.lists()
            for value in values
            if name != "csrfmiddlewaretoken"
        ]
        # Neither a file nor a password may be written into a page.
        is_whole = not request.FILES and not any("password" in name for name, _ in sent)
        context = {"sent": sent if is_whole else [], "is_whole": is_whole}
        response = render(request, "operations/try_again.html", context, status=503)
        response["Retry-After"] = RETRY_AFTER
        return response


def server_error(request: HttpRequest) -> HttpResponse:
    """A full disk can strike while a file is still arriving, before any view has run."""
    error = sys.exception()
    is_full = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT) or (
        isinstance(error, DatabaseError) and re.search("disk is full|No space left", str(error))
    )
    if is_full:
        return HttpResponse(render_to_string("operations/disk_full.html"), status=507)
    return defaults.server_error(request)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if not isinstance(exception, TooManyFilesSent):
        return defaults.bad_request(request, exception)
    problem = gettext(
        "More than %(limit)d files were sent at once, and none was stored. "
        "Send them in smaller groups, or put them in the inbox."
    ) % {"limit": settings.DATA_UPLOAD_MAX_NUMBER_FILES}
    return HttpResponse(render_to_string("400.html", {"problems": [problem]}), status=400)
