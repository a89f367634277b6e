"""Short work, timed in two processes that alternate after every piece.

A slow spell of the machine can cover a whole process's turn, but this way it falls on both.
"""

import os
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from analysis.recompute import recompute_now
from benchmarks.probes.readers import addresses, get, logged_in
from stations.models import Station
from stations.versions import touch

Works = dict[str, Callable[[], object]]
# Python tunes a function only after several calls, and a page's are made once each.
WARMING, TIMED = 10, 60


def again(pipes: list[Path], side: int, code: str) -> dict[str, float]:
    station = Station.objects.get(code=code)

    def recompute() -> None:
        touch([station.pk], neighbours=False)
        assert not recompute_now([station])

    return _alternate(pipes, side, {"Recomputing": recompute, **_pages(station)})


def pages(pipes: list[Path], side: int) -> dict[str, float]:
    return _alternate(pipes, side, _pages(Station.objects.earliest("pk")))


def _pages(station: Station) -> Works:
    client = logged_in()
    return {name: partial(get, client, address) for name, address in addresses(station).items()}


def _alternate(pipes: list[Path], side: int, works: Works) -> dict[str, float]:
    """Each work's median CPU seconds. A byte in a side's own pipe gives it the turn."""
    if hasattr(os, "sched_setaffinity"):  # one core may be slower than another
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    taken: dict[str, list[float]] = {name: [] for name in works}
    modes = ("wb", "rb") if side else ("rb", "wb")
    with pipes[0].open(modes[0], 0) as first, pipes[1].open(modes[1], 0) as second:
        own, other = (second, first) if side else (first, second)
        if side:
            other.write(b".")
        for name, work in works.items():
            for _ in range(WARMING + TIMED):
                assert own.read(1), "the other side has ended"
                started = time.process_time()
                work()
                taken[name].append(time.process_time() - started)
                other.write(b".")
        if not side:
            own.read(1)  # or the other's last byte would find the pipe closed
    return {name: median(times[WARMING:]) for name, times in taken.items()}
