"""Logins: locking out repeated failures, and telling a page that its login has ended."""

import logging
from ipaddress import ip_address
from typing import Any, NamedTuple

from axes.handlers.cache import AxesCacheHandler
from axes.helpers import get_client_cache_keys
from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth.models import update_last_login
from django.db import OperationalError, transaction
from django.http import HttpRequest, JsonResponse
from django.middleware.csrf import get_token
from django.views.decorators.cache import never_cache

from windsite.core import busy
from windsite.core.cache import shared
from windsite.core.locks import exclusive

LISTED = "login-locks"
MOST_LISTED = 500

logger = logging.getLogger(__name__)


class Lock(NamedTuple):
    username: str
    address: str


class Handler(AxesCacheHandler):
    """Counts failures in files of the home, and keeps a list of the locks there too."""

    def __init__(self) -> None:
        self.cache = shared

    def is_locked(self, request: Any, credentials: Any = None) -> bool:
        """Return whether a login is locked out, as all are while failures cannot be counted."""
        try:
            shared.write("login-tried", True)
        except OSError as error:
            logger.error("Logins are refused, since failed ones cannot be counted: %s", error)
            request.cannot_count_logins = True
            return True
        return super().is_locked(request, credentials)

    def user_login_failed(
        self, sender: Any, credentials: Any, request: Any = None, **kw: Any
    ) -> None:
        with exclusive("failed login", wait=True):  # or attempts sent at once would count as one
            super().user_login_failed(sender, credentials, request, **kw)
            if getattr(request, "axes_locked_out", False):
                lock = Lock(credentials.get("username") or "", request.axes_ip_address or "")
                shared.set(LISTED, [*dict.fromkeys([lock, *locks()])][:MOST_LISTED], None)

    def reset_attempts(self, *, ip_address: Any = None, username: Any = None, **_kw: Any) -> int:
        """Lift locks, for `axes_reset` and its relatives."""
        wanted = [lock for lock in locks() if username in (None, lock.username)]
        wanted = [lock for lock in wanted if ip_address in (None, lock.address)]
        for lock in wanted:
            lift(lock)
        return len(wanted)


def locks() -> list[Lock]:
    listed = (Lock(*pair) for pair in shared.get(LISTED, []))
    return [lock for lock in listed if shared.get(_key(lock), 0) >= settings.AXES_FAILURE_LIMIT]


def lift(lock: Lock) -> None:
    shared.delete(_key(lock))


def _key(lock: Lock) -> str:
    attempt = AccessAttempt(username=lock.username, ip_address=lock.address or None)
    return get_client_cache_keys(attempt)[0]


def note_login(sender: Any, user: Any, **_signal: Any) -> None:
    """Note the time of a login without waiting for the database, in place of Django's own."""
    try:
        with busy.waiting_at_most(busy.SHORT_TIMEOUT):
            update_last_login(sender, user)
    except OperationalError as error:
        if not busy.is_busy(error):
            raise


def client_address(request: HttpRequest) -> str | None:
    """Behind a proxy, the address that the proxy appended: earlier ones are the client's word."""
    if settings.SECURE_PROXY_SSL_HEADER:
        forwarded = request.headers.get("X-Forwarded-For", "").rpartition(",")[2]
        try:
            return str(ip_address(forwarded.strip()))
        except ValueError:
            pass
    return request.META.get("REMOTE_ADDR")


@never_cache
def login_state(request: HttpRequest) -> JsonResponse:
    """Tell a page that its login is still valid. Any other request is redirected earlier."""
    if "writing" in request.GET:  # a form with files, which no later page could hold for it
        try:
            with busy.waiting_briefly(), transaction.atomic():
                pass
        except OperationalError as error:
            return JsonResponse({"busy": busy.is_busy(error)})
    return JsonResponse({"token": get_token(request)})
