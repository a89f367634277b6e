from datetime import UTC, date, datetime
from html import unescape
from pathlib import Path

import numpy as np
import pytest
import time_machine
from django.utils.html import strip_tags

from analysis.turbines.catalogue import built_in
from analysis.wind.inputs import Site
from analysis.wind.pipeline import assess
from analysis.wind.profiles import RECOMMENDED
from reports import issuing, pdf, scheduling, synthetic
from reports.document import Chapter, Document
from reports.rendering import to_html
from stations.ingest.bulk import insert
from stations.models import Observation, Province, Station
from stations.records import Record
from stations.versions import touch

ZABOL = next(climate for climate in synthetic.SISTAN if climate.name == "Zabol")
APRIL = date(2024, 4, 1)

needs_pango = pytest.mark.skipif(not pdf.has_pango(), reason="PDFs need the Pango library")


def hours(first, last, step=3):
    """Every so many hours of these days, both included."""
    return np.arange(np.datetime64(first, "s"), np.datetime64(last) + 1, np.timedelta64(step, "h"))


def windy(first, last, scale=7.0):
    time = hours(first, last)
    random = np.random.default_rng(1)
    speed = (scale * random.weibull(2, len(time))).round(1)
    return Record.of(time, speed, 10.0 * random.integers(1, 37, len(time)))


def store(station, record):
    columns = {"time": record.time, "speed": record.speed, "direction": record.direction}
    insert(Observation, columns, station_id=station.pk)
    touch([station.pk])


def assessed(measurements, profile=RECOMMENDED):
    return assess(measurements, Site(elevation=500), profile, built_in())


def html_of(assessments, language="en", **details):
    chapters = [Chapter(each, label=name) for name, each in assessments.items()]
    issued = datetime(2024, 5, 5, tzinfo=UTC)
    return to_html(Document(chapters, chapters[0].assessment.profile, issued, **details), language)


def words(html):
    """What a reader sees, from the HTML or from a `Report`."""
    if not isinstance(html, str):
        html = Path(html.html.path).read_text(encoding="utf-8")
    body = html.split("<body>")[1].replace("<", " <")
    return " ".join(unescape(strip_tags(body)).split())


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
            scheduling.request_due()
            run_jobs()

    return run
