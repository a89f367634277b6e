"""Write a release's backup and JSON keys, for `test_releases.py`. All the data are made up.

Copy this folder into a checkout of the release, and there, with an empty WINDSITE_HOME, run

    python -m tests.releases.freeze FOLDER
"""

import os
import sys
import tempfile
from pathlib import Path

import django
import numpy as np


def readings_csv():
    from tests.analysis.downscaling import worlds

    record = worlds.readings()[: 6 * 365 * 4]
    speed = record.speed * np.where(record.time >= np.datetime64("2004"), 1.3, 1)
    rows = zip(record.time, speed, record.direction.round(-1), strict=True)
    return "station,time,speed (m/s),direction\n" + "".join(
        f"A,{time}Z,{speed:.0f},{direction:.0f}\n" for time, speed, direction in rows
    )


def fill(scratch):
    from django.core.files.base import ContentFile

    from analysis.models import Step
    from analysis.models.outlook import ClimateSet, OutlookRun
    from analysis.models.siting import WindMap
    from stations.models import Province
    from tests.analysis.downscaling import worlds
    from tests.analysis.siting.places import beside_a_hill, make_site
    from tests.releases.outputs import printed
    from windsite.core import jobs

    printed("status")  # which makes the database
    station = beside_a_hill(scratch, province=Province.objects.create(name="Hills"))
    Step.objects.create(station=station, last_month_before="2002-06", cause="move", note="A note")
    (scratch / "a.csv").write_text(readings_csv())
    printed("ingest", scratch / "a.csv")
    past, future = (
        ClimateSet.objects.create(
            name=role,
            kind="wind",
            role=role,
            climate_model="M",
            file=ContentFile(worlds.wind_csv(years).encode(), "wind.csv"),
        )
        for role, years in (("historical", worlds.PAST), ("scenario", worlds.FUTURE))
    )
    years = {"calibration": "2001-2004", "validation": "2005"}
    run = OutlookRun.objects.create(station=station, historical=past, members=1, **years)
    run.scenarios.add(future)
    wind_map = WindMap.objects.create(station=station, nodes=10, radius=3)
    for job in (make_site(station, east=500), wind_map, run):
        jobs.run_now(job)
        assert job.state == "done", job.error_text
    add_a_mast_and_costs(scratch, station.province)
    printed("report", "Hills", "--month", "2006-11", "--out", scratch)
    printed("report", "Hills", "--from", "2004-01-01", "--to", "2005-12-31", "--out", scratch)


def add_a_mast_and_costs(scratch, province):
    from analysis.models.costs import CostSet, ProvinceCosts
    from stations.models import Station
    from tests.masts import as_csv, mast_table
    from tests.releases.outputs import printed

    Station.objects.create(code="M1", name="Mast", province=province)
    (scratch / "mast.csv").write_text(as_csv(mast_table(days=30)))
    printed("ingest", scratch / "mast.csv", "--station", "M1", "--holds", "mast")
    costs = CostSet.objects.create(
        name="Tender",
        currency="EUR",
        dated="2024-01-01",
        source="Made up",
        price=70,
        rate=8,
        years=20,
    )
    costs.sizes.create(from_power=0, capital=1400, running_cost=35)
    ProvinceCosts.objects.create(province=province, cost_set=costs)


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "windsite.settings"
    os.environ["WINDSITE_HOSTS"] = "testserver"
    django.setup()
    from tests.releases.outputs import json_keys, printed

    folder = Path(sys.argv[1])
    with tempfile.TemporaryDirectory() as scratch:
        fill(Path(scratch))
    printed("backup", folder / "backup.zip")
    (folder / "json_keys.txt").write_text("".join(f"{key}\n" for key in sorted(json_keys())))
