from datetime import UTC, datetime

import numpy as np
import pytest

from stations.ingest.rows import STORED_ROW
from stations.models import Observation, Province
from tests.stations.files import station, stored
from windsite.core import bulk

pytestmark = pytest.mark.django_db


# SQLite takes three columns 333 rows a statement.
@pytest.mark.parametrize("size", [1, 333, 700])
def test_numbers_nulls_and_times_come_back_exactly(size):
    town = station()
    speed = np.where(np.arange(size) % 3 == 1, np.nan, np.arange(size) / 7)
    time = np.datetime64("1951-06-30T23:59:59") + np.arange(size) * 4_000_001
    columns = {"time": time, "speed": speed, "variable": speed > 9}
    bulk.insert(Observation, columns, station_id=town.pk)
    assert stored("time")[0] == datetime(1951, 6, 30, 23, 59, 59, tzinfo=UTC)
    assert stored("speed") == [None if n % 3 == 1 else n / 7 for n in range(size)]
    rows = bulk.select(Observation, STORED_ROW, "station_id = %s", [town.pk])
    for name, values in columns.items():
        np.testing.assert_array_equal(rows[name], values)


def test_text_stays_text():
    names = [("Yazd", "یزد"), ('a,"b"\n\\.%s', "")]
    english, persian = np.array(names).T
    bulk.insert(Province, {"name": english, "name_fa": persian})
    assert list(Province.objects.order_by("pk").values_list("name", "name_fa")) == names
