"""Readers who browse a real server while two workers recompute every station."""

import random
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import numpy as np

from benchmarks.installation import Installation
from tests.services.servers import eventually, free_port

READERS, BROWSING_SECONDS = 20, 60
THINKING_SECONDS = 1


def during_recompute(site: Installation) -> list[float]:
    """The median wait and that of 95% of pages, the pages, the errors and the recomputations."""
    cookies, pages = site.call("readers.tour")
    address = f"127.0.0.1:{free_port()}"

    def browser() -> httpx.Client:
        url = f"http://{address}"
        return httpx.Client(base_url=url, cookies=cookies, timeout=60, trust_env=False)

    def read(seed: int) -> list[tuple[bool, float]]:
        visits, choose = [], random.Random(seed).choice
        with browser() as client:
            time.sleep(max(start - time.time(), 0))
            while (started := time.time()) < start + BROWSING_SECONDS:
                visits.append((_opens(client, choose(pages)), time.time() - started))
                time.sleep(THINKING_SECONDS)
        return visits

    web = site.running("gunicorn", "--config", "python:windsite.gunicorn", "--bind", address)
    with web, workers(site, 2), ThreadPoolExecutor(READERS) as pool:
        with browser() as client:
            eventually(lambda: _opens(client, "/"), "the site")
        start = time.time() + 10  # by when the workers are busy
        readers = pool.map(read, range(READERS))
        recomputed = site.call("readers.keep_recomputing", start + BROWSING_SECONDS)
        opened, waits = np.array([visit for visits in readers for visit in visits]).T
    return [*np.quantile(waits, [0.5, 0.95]), len(waits), (opened == 0).sum(), recomputed]


@contextmanager
def workers(site: Installation, count: int) -> Iterator[None]:
    with site.running("celery", "--quiet", "--app", "windsite", "worker", "--concurrency", count):
        yield


def _opens(client: httpx.Client, page: str) -> bool:
    try:
        return client.get(page).status_code == 200
    except httpx.HTTPError:
        return False
