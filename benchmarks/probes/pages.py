"""Pages and reports."""

from datetime import date

from django.conf import settings
from django.contrib.auth.models import User
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from benchmarks.measure import seconds, typical
from reports.paper.pdf import to_pdf
from reports.paper.rendering import to_html
from reports.publishing import issuing
from stations.models import Province, Station


def addresses(station: Station) -> dict[str, str]:
    observations = reverse("admin:stations_observation_changelist")
    return {
        "Station page": reverse("station", args=[station.pk]),
        "Province page": reverse("province", args=[station.province_id]),
        "Home page": reverse("home"),
        "Admin list of observations": observations,
        "Admin list of a station's observations": f"{observations}?station={station.pk}",
    }


def timings() -> dict[str, tuple[float, int]]:
    """Seconds and queries, by page."""
    client, found = _client(), {}
    for name, address in addresses(Station.objects.earliest("pk")).items():
        took = typical(lambda address=address: client.get(address), times=15)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(address).status_code == 200, address
        found[name] = took, len(queries)
    return found


def tour() -> tuple[dict[str, str], list[str]]:
    """A login's cookie, and the pages to browse."""
    name = settings.SESSION_COOKIE_NAME
    pages = [page for station in Station.objects.all() for page in addresses(station).values()]
    return {name: _client().cookies[name].value}, pages


def pdf(name: str, month: date) -> tuple[float, float]:
    """From the stored results to the PDF, and WeasyPrint alone. They take turns."""
    province = Province.objects.get(name=name)

    def html() -> str:
        return to_html(issuing.prepare(province, month), "en")

    page = html()
    to_pdf(page)
    rounds = [(seconds(lambda: to_pdf(html())), seconds(lambda: to_pdf(page))) for _ in range(2)]
    return min(whole for whole, _ in rounds), min(alone for _, alone in rounds)


def _client() -> Client:
    user, _created = User.objects.get_or_create(
        username="benchmark", is_staff=True, is_superuser=True
    )
    client = Client(headers={"host": "127.0.0.1"})
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client
