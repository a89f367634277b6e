from datetime import UTC, date, datetime

import numpy as np
import pytest
import time_machine

from reports.document import pdf
from reports.publishing import issuing, scheduling
from stations.models import Province, Station
from tests.reports.documents import (
    ZABOL,
    assessed,
    store,
    windy,
)
from windsite import synthetic
from windsite.tasks import revive_failed


@pytest.fixture(scope="session")
def long_record():
    """Twelve years, whose speeds fall by a third after 2018."""
    record = synthetic.draw_record(ZABOL, 2012, date(2024, 4, 30), seed=1)
    record = record[record.speed < synthetic.MISTYPED_SPEED]
    record.speed[record.time >= np.datetime64("2019-01-01")] *= 2 / 3
    return record


@pytest.fixture(scope="session")
def long_assessment(long_record):
    return assessed(long_record)


@pytest.fixture
def no_pango(no_drawing, monkeypatch):
    monkeypatch.setattr(issuing, "has_pango", lambda: False)
    monkeypatch.setattr(pdf, "has_pango", lambda: False)


@pytest.fixture
def clock():
    with time_machine.travel(datetime(2024, 4, 20, tzinfo=UTC)) as traveller:
        yield lambda *moment: traveller.move_to(datetime(*moment, tzinfo=UTC))


@pytest.fixture
def province(db, clock):
    """Made on 20 April 2024, so that April is the first month owed."""
    return Province.objects.create(name="Sistan and Baluchestan", name_fa="سیستان و بلوچستان")


@pytest.fixture
def station(province):
    station = Station.objects.create(code="40829", name="Zabol", name_fa="زابل", province=province)
    store(station, windy("2024-03-01", "2024-04-20"))
    return station


@pytest.fixture
def tick(run_jobs):
    """Let the schedule and a worker run until both are idle."""

    def run():
        for _turn in range(5):
            revive_failed()
            scheduling.request_due()
            run_jobs()

    return run
