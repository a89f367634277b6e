"""A mast as commit 60cc7e4 stored it keeps its sensors and its cleaning."""

from datetime import UTC, datetime

import numpy as np
import pytest
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from analysis.stored.assessor import Assessor
from stations.masts.blocks import blocks_of
from stations.models import CleaningPeriod, Station
from tests.masts import logged

CUPS = {"Spd80mN": 80, "Spd80mS": 80, "Spd40m": 40}


@pytest.mark.django_db(transaction=True)
def test_periods_that_named_sensors_by_a_prefix_find_them():
    leaves = MigrationExecutor(connection).loader.graph.leaf_nodes()
    try:
        then = MigrationExecutor(connection).migrate([("stations", "0005_height_confirmed")]).apps

        def made(model, **fields):
            return then.get_model("stations", model).objects.create(**fields)

        mast = made("Station", code="A", name="Ridge")
        for name, height in CUPS.items():
            cup = made("Sensor", station=mast, name=name, kind="speed", height=height)
            made("SensorSetting", sensor=cup, mean=name)
        (block,) = blocks_of(logged(**dict.fromkeys(CUPS, 5 + np.arange(144) / 50)))
        stored = {name: getattr(block, name) for name in ("first", "last", "names", "packed")}
        made("Block", station=mast, upload=made("Upload"), kind="mast", zone_assumed=True, **stored)
        for hour, text in enumerate(["spd80", "Spd80mS", "", "Gone"]):
            start, end = (datetime(2020, 1, 1, hour + n, tzinfo=UTC) for n in (1, 2))
            made(
                "CleaningPeriod", station=mast, sensor=text, start=start, end=end, state="accepted"
            )
    finally:
        MigrationExecutor(connection).migrate(leaves)
    sensors = Assessor(Station.objects.get()).mast.figures.sensors
    assert {one.name: one.flagged for one in sensors} == {"Spd80mN": 12, "Spd80mS": 18, "Spd40m": 6}
    assert CleaningPeriod.objects.filter(label="Gone").exists()
