"""What a reader's requests cost."""

import time

from django.conf import settings
from django.contrib.auth.models import User
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from analysis.models import Recomputation
from stations.models import Station
from stations.versions import touch
from windsite.celery import run_jobs


def logged_in() -> Client:
    user, _created = User.objects.get_or_create(
        username="benchmark", is_staff=True, is_superuser=True
    )
    client = Client(headers={"host": "127.0.0.1"})
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client


def addresses(station: Station) -> dict[str, str]:
    observations = reverse("admin:stations_observation_changelist")
    return {
        "Station page": reverse("station", args=[station.pk]),
        "Province page": reverse("province", args=[station.province_id]),
        "Home page": reverse("home"),
        "Admin list of observations": observations,
        "Admin list of a station's observations": f"{observations}?station={station.pk}",
    }


def tour() -> tuple[dict[str, str], list[str]]:
    """A login's cookie, and the pages to browse."""
    name = settings.SESSION_COOKIE_NAME
    pages = [page for station in Station.objects.all() for page in addresses(station).values()]
    return {name: logged_in().cookies[name].value}, pages


def keep_recomputing(until: float) -> int:
    """Give the workers every station again whenever they are done. How many did they recompute?"""
    asked, unfinished = 0, Recomputation.objects.exclude(state=Recomputation.State.DONE)
    while time.time() < until:
        if not unfinished.exists():
            touch(Station.objects.values_list("pk", flat=True), neighbours=False)
            asked += unfinished.update(not_before=timezone.now())
            run_jobs.delay()
            run_jobs.delay()  # one for each worker
        time.sleep(0.5)
    return asked - unfinished.count()
