"""Files arriving by the upload page and the inbox, and a worker's part in the same process."""

import shutil
from pathlib import Path

from django.test import Client
from django.utils import timezone

from analysis.models import Recomputation, Result
from analysis.recompute import stale_stations
from stations import inbox
from stations.models import Observation
from windsite.accounts.roles import make_user
from windsite.core import jobs


def by_page(files: list[Path]) -> None:
    client = Client(headers={"host": "localhost"})
    client.force_login(make_user("clerk", None, "data entry"))
    url = client.post("/admin/stations/upload/add/", {"files": [f.open("rb") for f in files]}).url
    client.get(url)
    client.post(url, {"load": ""})
    _work()
    assert client.get(url).status_code == 200


def by_inbox(files: list[Path]) -> None:
    inbox.make_folders()
    for file in files:
        shutil.copy(file, inbox.folder())
    inbox.REST = 0
    inbox.scan()
    _work()


def results() -> list[object]:
    assert Observation.objects.exists() and not stale_stations().exists()
    rows = Observation.objects.order_by("station__code", "time")
    figures = Result.objects.order_by("station__code")
    return [
        list(rows.values_list("time", "speed", "direction", "flags")),
        list(figures.values_list("readings", "mean_speed", "power_density")),
    ]


def _work() -> None:
    for _uploads_then_stations in range(2):
        while jobs.run_next():
            jobs.any_due()
        Recomputation.objects.update(not_before=timezone.now())
