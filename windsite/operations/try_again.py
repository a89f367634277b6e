"""What a person gets who cannot be served because a long load holds the database."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from windsite.core import busy

RETRY_AFTER = "30"  # seconds


class TryAgainMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        is_reading = request.method in ("GET", "HEAD")
        with busy.waiting_at_most(busy.HASTY) if is_reading else busy.waiting_briefly():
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
