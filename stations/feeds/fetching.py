"""One year of a feed: download it, keep what the station lacks, and load that as an upload."""

import datetime as dt
import gzip
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlencode

import numpy as np
from django.conf import settings
from django.utils import timezone

from stations import ingest, readers
from stations.feeds.download import download
from stations.models import Observation, Upload
from stations.models.feeds import Feed
from stations.readers.files.tables import open_tables
from stations.readers.types import NoRows, NoSpeeds, ReadingOptions
from stations.readers.wind.readings import IN_THE_FUTURE
from windsite.core import jobs
from windsite.core.messages import Message, Refusal

_HOSTS = {
    "ghcnh": "https://www.ncei.noaa.gov",
    "meteostat": "https://data.meteostat.net",
    "mesonet": "https://mesonet.agron.iastate.edu",
}
_GHCNH_FOLDER = "/oa/global-historical-climatology-network/hourly/access/by-year"
LATEST_REPORTS = dt.timedelta(days=60)  # how late an archive may still add readings


def address(feed: Feed, start: dt.date) -> str:
    """Return the address of a file that has the readings from `start` to its year's end."""
    host = settings.WINDSITE_FEED_URLS.get(feed.archive, _HOSTS[feed.archive]).rstrip("/")
    year, station = start.year, feed.identifier
    if feed.archive == Feed.Archive.GHCNH:
        return f"{host}{_GHCNH_FOLDER}/{year}/psv/GHCNh_{station}_{year}.psv"
    if feed.archive == Feed.Archive.METEOSTAT:
        return f"{host}/hourly/{year}/{station}.csv.gz"
    query = {
        "station": station,
        "data": ["drct", "sknt", "gust", "tmpf", "metar"],
        "year1": year,
        "month1": start.month,
        "day1": start.day,
        "year2": year + 1,  # the end is exclusive
        "month2": 1,
        "day2": 1,
        "tz": "Etc/UTC",
        "format": "onlycomma",
        "missing": "M",
        "report_type": [3, 4],  # routine and special, without the five-minute values
    }
    return f"{host}/cgi-bin/request/asos.py?{urlencode(query, doseq=True)}"


@dataclass
class _Held:
    """The lines of a download that would add nothing."""

    lines: set[int] = field(default_factory=set)
    any_new: bool = False


def fetch_next_year(feed: Feed) -> bool:
    """Fetch the first year that is owed. True if more are."""
    today = timezone.now().astimezone(dt.UTC).date()
    start = feed.resume_from or dt.date(feed.first_year, 1, 1)
    with TemporaryDirectory() as folder:
        whole, new = Path(folder, "whole"), Path(folder, "new")
        exists = download(feed.archive, address(feed, start), whole)
        if not exists and feed.has_data and _is_overdue(start, today):
            raise Refusal(
                "The archive answers that it has no file of “%(identifier)s” for %(year)d (HTTP "
                "404). The station may have closed, or its identifier or the archive's address "
                "may have changed.",
                identifier=feed.identifier,
                year=start.year,
            )
        try:
            held = _held_lines(feed, whole, start.year) if exists else None
        except Refusal as refusal:
            raise _unusable(start.year, refusal.message) from refusal
        upload = None
        if held and held.any_new:
            _write_without(held.lines, whole, new)
            upload = _load(feed, new, start.year)
    more = start.year < today.year
    has_data = feed.has_data or held is not None
    # Each turn goes back over the last weeks, and so over the old year until it is complete.
    resume = dt.date(start.year + 1, 1, 1) if more else today - LATEST_REPORTS
    resume_from = max(resume, dt.date(feed.first_year, 1, 1)) if more or has_data else None
    # Someone may have changed the feed meanwhile, which starts it afresh.
    Feed.objects.filter(pk=feed.pk, **feed.subscription).update(
        resume_from=resume_from, has_data=has_data, last_upload=upload or feed.last_upload_id
    )
    if not more and not has_data:
        raise Refusal(
            "The archive has no wind for “%(identifier)s” since %(year)d. Check the identifier.",
            identifier=feed.identifier,
            year=feed.first_year,
        )
    return more


def _is_overdue(start: dt.date, today: dt.date) -> bool:
    """Whether a feed cannot be called current without that year's file.

    An old year may be a gap in the record, and a new year's file takes a while to appear.
    """
    is_old = today > dt.date(start.year + 1, 1, 1) + LATEST_REPORTS
    return not is_old and today > dt.date(start.year, 1, 1) + LATEST_REPORTS


def _options(feed: Feed) -> ReadingOptions:
    return ReadingOptions(station=feed.station.code, timezone="UTC")


def _held_lines(feed: Feed, path: Path, year: int) -> _Held | None:
    """None for a file with no readings.

    Archives send a whole year each time, and keeping every copy would fill the disk.
    """
    stored = Observation.objects.filter(
        station=feed.station,
        speed__isnull=False,
        time__gte=dt.datetime(year - 1, 12, 31, tzinfo=dt.UTC),
        time__lt=dt.datetime(year + 1, 1, 2, tzinfo=dt.UTC),
    )
    seconds = [int(time.timestamp()) for time in stored.values_list("time", flat=True)]
    held = _Held()
    try:
        for batch in readers.read(path, _options(feed)).batches:
            rows = batch.rows
            times = rows.time.to_numpy().astype("int64")
            idle = rows.speed.isna() | np.isin(times, seconds)
            held.lines.update(rows.line[idle].tolist())
            held.any_new |= not idle.all()
            held.lines.update(r.line for r in batch.rejects if r.reason == IN_THE_FUTURE)
    except (NoRows, NoSpeeds):
        return None
    return held


def _write_without(lines: set[int], source: Path, target: Path) -> None:
    with target.open("wb") as file, gzip.GzipFile("", "wb", fileobj=file, mtime=0) as packed:
        for line in open_tables(source)[0].lines():
            if line.number not in lines:
                packed.write(f"{line.text}\n".encode())


def _load(feed: Feed, path: Path, year: int) -> Upload:
    name = f"{feed.archive}_{feed.identifier}_{year}.csv.gz"
    upload = ingest.receive(path, name, _options(feed), origin=Upload.Origin.FEED, start=False)
    if upload.state != Upload.State.DONE:
        jobs.run_now(upload)
    if upload.state != Upload.State.DONE:
        raise _unusable(year, Message(**upload.error) if upload.error else "")
    return upload


def _unusable(year: int, cause: Message | str) -> Refusal:
    return Refusal(
        "The archive's file for %(year)d was not loaded. %(cause)s", year=year, cause=cause
    )
