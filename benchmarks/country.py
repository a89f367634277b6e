"""A whole country on PostgreSQL and Redis. It grows in stages, and each is measured."""

from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks import browsing, measure, synthetic
from benchmarks.installation import Installation, scratch
from benchmarks.measure import duration
from tests.services.servers import Redis

MILLION = 12  # stations


def country(postgres: str, stations: int) -> None:
    with _redis() as redis, scratch(postgres, redis) as site:
        tenth = max(stations // 10, MILLION)
        loading = _grow(site, range(MILLION))
        _recompute(site, workers=2)
        small_pages = site.call("pages.timings")
        loading += _grow(site, range(MILLION, tenth))
        small_day = _one_day(site, tenth, after_days=1)

        loading += _grow(site, range(tenth, stations))
        measure.memory("loading", site.peak_mb, 500)
        readings, table_bytes, _ = site.call("storage.settle")
        measure.figure(f"Loading {readings:,} readings of {stations} stations", duration(loading))
        measure.figure("Bytes a reading, with its indexes", f"{table_bytes / readings:.0f}")
        measure.figure("The first recompute, two workers", duration(_recompute(site, workers=2)))
        measure.memory("a worker that recomputes", site.peak_mb, 500)
        one, two = (_recompute(site, workers) for workers in (1, 2))
        measure.faster("Recomputing the country, two workers", two, one, "one worker", 1.6)

        for page, (took, queries) in site.call("pages.timings").items():
            before, queries_before = small_pages[page]
            beside = f"{queries_before} queries, at a million readings"
            measure.as_long(f"{page}, {queries} queries", took, before, beside, 1.5)
        day = _one_day(site, stations, after_days=2)
        work = "One day's file for all stations, to stored results, a station"
        measure.as_long(work, day, small_day, f"with {tenth} stations", 1.1)
        with browsing.workers(site, 2):
            measure.figure(
                "Every province's report, two workers", duration(site.call("work.issue_all"))
            )
        measure.memory("a worker that renders", site.peak_mb, 1000)
        _national(site, stations)
        _browse_during_recompute(site)
        measure.figure("The whole database", f"{site.call('storage.settle')[2] / 1e9:.2f} GB")


def _national(site: Installation, stations: int) -> None:
    month = synthetic.LAST_DAY.replace(day=1)
    took = site.command("report", "--national", "--month", f"{month:%Y-%m}", "--out", "out")
    measure.figure(
        f"The national report of {stations} stations", duration(took), "< 60 s", took < 60
    )
    measure.memory("the national report", site.peak_mb, 1000)
    pages, differing = site.call("pages.national", month)
    measure.figure("Its pages", str(pages), "< 12", pages < 12)
    measure.figure(
        "Its stations that differ from their own results", str(differing), "0", not differing
    )


def _grow(site: Installation, indices: range) -> float:
    if not indices:
        return 0
    site.command("load_stations", synthetic.write_station_list(site.folder / "list.csv", indices))
    return site.call("storage.load_stations", site.folder, indices)


def _recompute(site: Installation, workers: int) -> float:
    with browsing.workers(site, workers):
        return site.call("work.recompute_all")


def _one_day(site: Installation, stations: int, after_days: int) -> float:
    day = np.datetime64(synthetic.LAST_DAY) + after_days
    path = synthetic.write_day(site.folder / f"{day}.csv", stations, day)
    return site.command("ingest", path) / stations


def _browse_during_recompute(site: Installation) -> None:
    half, most, pages, errors, _recomputed = browsing.during_recompute(site)
    found = f"{errors} errors in {pages} pages"
    found += f"; median {duration(half)}, 95% within {duration(most)}"
    work = f"{browsing.READERS} readers for a minute of a recompute"
    measure.figure(work, found, "no errors", not errors)


@contextmanager
def _redis() -> Iterator[str]:
    with TemporaryDirectory() as folder:
        server = Redis(folder)
        server.start()
        try:
            yield server.url
        finally:
            server.stop()
