"""Where a login attempt comes from."""

from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str | None:
    """Behind a proxy, the address that the proxy appended: earlier ones are the client's word."""
    if settings.SECURE_PROXY_SSL_HEADER:
        forwarded = request.headers.get("X-Forwarded-For", "").rpartition(",")[2]
        try:
            return str(ip_address(forwarded.strip()))
        except ValueError:
            pass
    return request.META.get("REMOTE_ADDR")
