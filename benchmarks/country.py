"""A whole country on PostgreSQL and Redis. It grows in stages, and each is measured."""

import random
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from tempfile import TemporaryDirectory

import httpx
import numpy as np

from benchmarks import measure, synthetic
from benchmarks.installation import Installation, scratch
from benchmarks.measure import duration
from tests.services.servers import Redis, eventually, free_port

MILLION = 12  # stations
READERS, BROWSING_SECONDS = 20, 60
THINKING_SECONDS = 1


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
        _browse_during_recompute(site)
        with _workers(site, 2):
            measure.figure(
                "Every province's report, two workers", duration(site.call("work.issue_all"))
            )
        measure.memory("a worker that renders", site.peak_mb, 1000)
        measure.figure("The whole database", f"{site.call('storage.settle')[2] / 1e9:.2f} GB")


def _grow(site: Installation, indices: range) -> float:
    if not indices:
        return 0
    site.command("load_stations", synthetic.write_station_list(site.folder / "list.csv", indices))
    return site.call("storage.load_stations", site.folder, indices)


def _recompute(site: Installation, workers: int) -> float:
    with _workers(site, workers):
        return site.call("work.recompute_all")


def _one_day(site: Installation, stations: int, after_days: int) -> float:
    day = np.datetime64(synthetic.LAST_DAY) + after_days
    path = synthetic.write_day(site.folder / f"{day}.csv", stations, day)
    return site.command("ingest", path) / stations


def _browse_during_recompute(site: Installation) -> None:
    cookies, pages = site.call("pages.tour")
    address = f"127.0.0.1:{free_port()}"

    def read(seed: int) -> list[tuple[bool, float]]:
        visits, choose = [], random.Random(seed).choice
        with httpx.Client(
            base_url=f"http://{address}", cookies=cookies, timeout=60, trust_env=False
        ) as client:
            while time.monotonic() < end:
                started = time.monotonic()
                visits.append((_opens(client, choose(pages)), time.monotonic() - started))
                time.sleep(THINKING_SECONDS)
        return visits

    web = site.running("gunicorn", "--config", "python:windsite.gunicorn", "--bind", address)
    with web, _workers(site, 2), ThreadPoolExecutor(READERS) as pool:
        with httpx.Client(base_url=f"http://{address}", cookies=cookies, trust_env=False) as client:
            eventually(lambda: _opens(client, "/"), "the site")
        end = time.monotonic() + BROWSING_SECONDS
        readers = pool.map(read, range(READERS))
        while time.monotonic() < end:
            site.call("work.recompute_all")
        opened, waits = np.array([visit for visits in readers for visit in visits]).T
    errors, (half, most) = int((opened == 0).sum()), np.quantile(waits, [0.5, 0.95])
    found = f"{errors} errors in {len(waits)} pages"
    found += f"; median {duration(half)}, 95% within {duration(most)}"
    measure.figure(f"{READERS} readers for a minute of a recompute", found, "no errors", not errors)


def _opens(client: httpx.Client, page: str) -> bool:
    try:
        return client.get(page).status_code == 200
    except httpx.HTTPError:
        return False


@contextmanager
def _workers(site: Installation, count: int) -> Iterator[None]:
    with site.running("celery", "--quiet", "--app", "windsite", "worker", "--concurrency", count):
        yield


@contextmanager
def _redis() -> Iterator[str]:
    with TemporaryDirectory() as folder:
        server = Redis(folder)
        server.start()
        try:
            yield server.url
        finally:
            server.stop()
