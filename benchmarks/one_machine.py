"""Loading, recomputing and reporting, at the size of a province."""

import subprocess
import sys
from pathlib import Path
from statistics import median

from benchmarks import measure, synthetic
from benchmarks.installation import Installation, scratch

STATIONS = range(12)  # about a million readings
FIRST = synthetic.code(0)
ROUNDS = 3


def real_data(iran: Path) -> None:
    files = sorted((iran / "observations").iterdir())
    script = [sys.executable, "-m", "benchmarks.by_hand", *files]
    by_hand = measure.seconds(lambda: subprocess.run(script, check=True, capture_output=True))
    with scratch() as site:
        site.command("load_stations", iran / "stations.csv")
        took = site.command("ingest", *files)
        work = "`windsite ingest` of 1.09 million real readings, to stored results, SQLite"
        measure.faster(work, took, by_hand, "a pandas and SciPy script", 2)


def loading(postgres: str | None) -> None:
    records = {index: synthetic.record(index) for index in STATIONS}
    rounds = []
    for _ in range(ROUNDS):
        with scratch(postgres) as site, scratch(postgres) as other:
            path = synthetic.write_readings(site.folder / "million.csv", records)
            times = [_listed(site).call("storage.load", path)]
            times += [_listed(other).call("storage.load_bare", path)]
            times += [site.call(f"storage.{probe}", FIRST) for probe in ("recompute", "read_rows")]
            rounds.append(times)
    load, bare, recompute, read = map(median, zip(*rounds, strict=True))
    beside = "a bare COPY" if postgres else "a bare executemany"
    measure.as_long(f"Loading a million readings, {site.database}", load, bare, beside, 2.5)
    measure.as_long(
        f"Recomputing 30 years, {site.database}", recompute, read, "reading the rows", 3
    )


def growth(postgres: str | None) -> None:
    """Ten times the readings, ten minutes apart."""
    large = synthetic.every_ten_minutes(synthetic.record(0))[:1_000_000]
    times = []
    for record in (large, large[: len(large) // 10]):
        with scratch(postgres) as site:
            path = synthetic.write_readings(site.folder / "logger.csv", {0: record})
            times.append(
                (_listed(site).call("storage.load", path), site.call("storage.recompute", FIRST))
            )
    for work, took, tenth in zip(("Loading", "Recomputing"), *times, strict=True):
        measure.as_long(
            f"{work} a million 10-minute readings, {site.database}",
            took,
            tenth,
            "a tenth of them",
            12,
        )


def _listed(site: Installation) -> Installation:
    site.command("load_stations", synthetic.write_station_list(site.folder / "list.csv", STATIONS))
    return site
