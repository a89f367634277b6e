"""Lets a page ask, before it sends a form, whether its login still holds."""

from django.http import HttpRequest, JsonResponse
from django.middleware.csrf import get_token
from django.views.decorators.cache import never_cache


@never_cache
def login_state(request: HttpRequest) -> JsonResponse:
    """With no login, the request is redirected before it gets here."""
    return JsonResponse({"token": get_token(request)})
