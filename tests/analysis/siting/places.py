"""Stations with a year of made-up wind, in the made-up landscapes."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np
from django.core.files.base import ContentFile

from analysis import siting
from analysis.models.atlas import Raster, Surroundings
from analysis.models.siting import CandidateSite
from analysis.wind.inputs import Site
from analysis.wind.pipeline import assess
from stations.models import Observation, Station
from stations.records import Record
from tests.analysis.atlas.landscapes import FRAME, PLAIN, degrees, hill, save
from windsite.core import jobs

CALM = 0.25
START = datetime(2020, 1, 1, tzinfo=UTC)


def readings(count):
    """Speeds of a Weibull law with A = 7 and k = 2, from all directions, and calms."""
    random = np.random.default_rng(3)
    speed = 7 * random.weibull(2, count) * (np.arange(count) % 4 > 0)
    return np.round(speed, 1), random.integers(1, 37, count) * 10.0


@cache
def assessment(factor=1):
    speed, direction = readings(2928)
    time = np.datetime64("2020-01-01T00") + 3 * np.arange(len(speed))
    return assess(Record.of(time, factor * speed, direction), Site(elevation=PLAIN))


def make_station(code="A", **given):
    place = {"latitude": FRAME.latitude, "longitude": FRAME.longitude, "elevation": PLAIN}
    return Station.objects.create(code=code, name=f"Station {code}", **place | given)


def observe(station):
    """For tests that go through the real recomputation."""
    Observation.objects.bulk_create(
        Observation(station=station, time=START + timedelta(hours=3 * n), speed=v, direction=d)
        for n, (v, d) in enumerate(zip(*readings(400), strict=True))
    )


def refresh(station, factor=1, **changes):
    """What a recomputation does, and then the work that it asks for."""
    station.refresh_from_db()
    siting.refresh(station, replace(assessment(factor), **changes))
    for job in (*station.candidate_sites.all(), *station.wind_maps.all()):
        if job.state == job.State.WAITING:
            jobs.run_now(job)


def make_raster(folder, ground=hill, name="hill", kind="elevation", table=None, **options):
    content = ContentFile(
        save(folder / f"{name}.tif", ground, **options).read_bytes(), f"{name}.tif"
    )
    return Raster.objects.create(name=name, kind=kind, file=content, table=table)


def beside_a_hill(folder, **given):
    station = make_station(roughness=0.03, **given)
    Surroundings.objects.create(station=station, elevation_map=make_raster(folder))
    return station


def make_site(station, east=0, north=0, name="Site", **given):
    latitude, longitude = degrees(east, north)
    return CandidateSite.objects.create(
        station=station, name=name, latitude=latitude, longitude=longitude, **given
    )
