"""Stations with made-up readings, assessed as real ones are."""

from datetime import UTC, date, datetime

import numpy as np
from django.core.files.base import ContentFile

from analysis.recompute import recompute_now
from reports.models import Report
from stations import versions
from stations.models import Observation, Station
from windsite.core import bulk

SQUARE = {"type": "Polygon", "coordinates": [[[59, 26], [63, 26], [63, 32], [59, 32], [59, 26]]]}


def readings(mean, start="2020-01-01", days=366, calm=0.2):
    """Three-hourly and mostly from the north-west. The windy hours are Rayleigh's, of this mean.

    The speed rises and falls through its quantiles, so that the checks find no spike.
    """
    random = np.random.default_rng(7)
    time = np.datetime64(start, "s") + np.arange(days * 8) * 3 * 3600
    quantile = np.abs((np.arange(len(time)) / 19.618 + 0.4) % 2 - 1)
    rarity = np.maximum((1 - calm) / (1 - quantile), 1)
    speed = (mean * np.sqrt(4 / np.pi * np.log(rarity))).round(1)
    direction = random.normal(330, 40, len(time)).round(-1) % 360
    return {"time": time, "speed": speed, "direction": np.where(speed > 0, direction, np.nan)}


def add_station(name, columns=None, **fields):
    code = str(40001 + Station.objects.count())
    station = Station.objects.create(**{"code": code, "name": name, **fields})
    if columns:
        bulk.insert(Observation, columns, station_id=station.pk)
        versions.touch([station.pk])
    assert recompute_now([station]) == []
    return Station.objects.get(pk=station.pk)


def add_report(province, pdf=b"%PDF-1.7", **fields):
    issued = datetime(2021, 1, 5, tzinfo=UTC)
    usual = {"month": date(2020, 12, 1), "language": "en", "profile": "recommended"}
    report = Report(province=province, issued_at=issued, **usual | fields)
    report.html.save("report.html", ContentFile(b"<p>The report</p>"), save=False)
    if pdf:
        report.pdf.save("report.pdf", ContentFile(pdf), save=False)
    report.save()
    return report
