"""Stations with made-up readings, assessed as real ones are."""

import pytest

from stations.models import Province
from tests.reports.made_up import SQUARE, add_station, readings


@pytest.fixture
def province(db):
    return Province.objects.create(name="Sistan", name_fa="سیستان", boundary=SQUARE)


@pytest.fixture
def windy(province):
    place = {"latitude": 31, "longitude": 61.5, "elevation": 0, "province": province}
    return add_station("Zabol", readings(7), name_fa="زابل", aliases=["ZABUL"], **place)


@pytest.fixture
def quiet(province):
    place = {"latitude": 27, "longitude": 60.5, "elevation": 0, "province": province}
    return add_station("Iranshahr", readings(2.5), name_fa="ایرانشهر", **place)
