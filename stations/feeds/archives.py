"""Where each archive keeps a station's readings."""

import datetime as dt
from urllib.parse import urlencode

from django.conf import settings

from stations.models.feeds import Feed

_HOSTS = {
    "ghcnh": "https://www.ncei.noaa.gov",
    "meteostat": "https://data.meteostat.net",
    "mesonet": "https://mesonet.agron.iastate.edu",
}
_GHCNH_FOLDER = "/oa/global-historical-climatology-network/hourly/access/by-year"


def address(feed: Feed, start: dt.date) -> str:
    """Of a file with the readings from `start` to the end of its year, and perhaps earlier ones."""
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
