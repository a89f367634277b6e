"""Lets a page ask, before it sends a form, whether its login still holds."""

from django.db import OperationalError, transaction
from django.http import HttpRequest, JsonResponse
from django.middleware.csrf import get_token
from django.views.decorators.cache import never_cache

from windsite.core import busy


@never_cache
def login_state(request: HttpRequest) -> JsonResponse:
    """With no login, the request is redirected before it gets here."""
    if "writing" in request.GET:  # a form with files, which no later page could hold for it
        try:
            with busy.waiting_briefly(), transaction.atomic():
                pass
        except OperationalError as error:
            return JsonResponse({"busy": busy.is_busy(error)})
    return JsonResponse({"token": get_token(request)})
