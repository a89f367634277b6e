"""What a reader's requests cost. These run in the release too, so they use only what it has."""

import html
import re
import time
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import patch

from django.conf import settings
from django.contrib.auth.models import User
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from analysis.assessing import Assessor
from analysis.models import Profile, ProvinceProfile, Recomputation
from analysis.recompute import recompute_now
from analysis.wind import pipeline
from stations.models import Province, Station
from stations.versions import touch
from windsite.celery import run_jobs

FOLDED = re.compile(r"<details.*?</details>", re.S)  # a browser does not fetch those pictures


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


def _page(code: str) -> str:
    return f"/stations/{Station.objects.get(code=code).pk}/"


def get(client: Client, address: str) -> str:
    response = client.get(address)
    assert response.status_code == 200, address
    return response.getvalue().decode()


def first_visit(code: str, after: str) -> tuple[float, float, int]:
    """CPU seconds to the verdict and to the last chart, in a warm server, and how many charts."""
    client = logged_in()
    for station in (after, code):
        started = time.process_time()
        page = get(client, _page(station))
        verdict = time.process_time() - started
        charts = re.findall(r'<img src="([^"]*/charts/[^"]*)"', FOLDED.sub("", page))
        for chart in charts:
            get(client, html.unescape(chart))
    return verdict, time.process_time() - started, len(charts)


def visit(code: str, query: str, readers: int = 1) -> tuple[float, int]:
    """CPU seconds, and how many assessments were made."""
    clients, page = [logged_in() for _ in range(readers)], _page(code)
    get(clients[0], page)
    with (
        patch.object(Assessor, "assess", autospec=True, side_effect=Assessor.assess) as made,
        ThreadPoolExecutor(readers) as pool,
    ):
        started = time.process_time()
        list(pool.map(lambda client: get(client, page + query), clients))
        return time.process_time() - started, made.call_count


def on_a_published_profile(name: str) -> tuple[float, float]:
    """CPU seconds to recompute the province, and the passes over each station's readings."""
    province = Province.objects.get(name=name)
    ProvinceProfile.objects.create(province=province, profile=Profile.objects.get(key="sistan"))
    stations, module = list(province.stations.all()), pipeline
    if hasattr(pipeline, "count"):
        from analysis.wind import counting as module
    with patch.object(module, "_quality", side_effect=module._quality) as passes:
        started = time.process_time()
        assert not recompute_now(stations)
        return time.process_time() - started, passes.call_count / len(stations)
