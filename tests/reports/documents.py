"""Made-up records, and the reports made from them."""

from datetime import UTC, date, datetime

import numpy as np
import pytest

from analysis.turbines.catalogue import built_in
from analysis.wind.inputs import Site
from analysis.wind.pipeline import assess
from analysis.wind.profiles import RECOMMENDED
from reports.document import pdf
from reports.document.contents import Chapter, Document
from reports.document.rendering import to_html
from stations.models import Observation
from stations.records import Record
from stations.versions import touch
from windsite import synthetic
from windsite.core.bulk import insert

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
