"""CPU time beside the first release's. The two take turns, on fresh copies of the same data."""

import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks import browsing, measure, synthetic
from benchmarks.installation import ROOT, Installation, scratch

RELEASE = "1fd0670"
PRODUCT = ("windsite", "stations", "analysis", "reports", "templates")
SISTAN, ZABOL, ZAHEDAN = "Sistan and Baluchestan", "40829", "40856"
WITHIN_NOISE = 1.33
Work = Callable[[Installation], Sequence[float]]


@dataclass
class Pair:
    sites: tuple[Installation, Installation]  # ours and the release's
    rounds: int

    def load(self, stations: Path, files: Sequence[Path]) -> None:
        for site in self.sites:
            _load(_afresh(site), stations, files)
            site.home.rename(site.folder / "loaded")

    def medians(self, work: Work) -> np.ndarray:
        """[ours or the release's, figure]"""
        turns = [[work(_afresh(site)) for site in self.sites] for _ in range(self.rounds)]
        return np.median(turns, axis=0)

    def alternating(self, probe: str, *arguments: object) -> dict[str, tuple[float, float]]:
        """Our time and the release's, for each work of this function in `probes.alternating`."""
        pipes = [site.folder / f"{probe}.pipe" for site in self.sites]
        for pipe in pipes:
            os.mkfifo(pipe)

        def timed(side: int) -> dict[str, float]:
            return _afresh(self.sites[side]).call(f"alternating.{probe}", pipes, side, *arguments)

        with ThreadPoolExecutor(2) as pool:
            rounds = [list(pool.map(timed, range(2))) for _ in range(self.rounds)]
        return {work: _middle([(a[work], b[work]) for a, b in rounds]) for work in rounds[0][0]}


def real_stations(iran: Path, rounds: int) -> None:
    files = sorted((iran / "observations").iterdir())
    with _pair(rounds) as pair:
        _ingest(pair, iran / "stations.csv", files[:8])
        pair.load(iran / "stations.csv", files[-6:])
        _report(pair, "A province's first report, six real stations", SISTAN, "2024-04")
        _report(pair, "The same with `--html`", SISTAN, "2024-04", "--html")

        ours, theirs = pair.medians(lambda site: site.call("readers.first_visit", ZABOL, ZAHEDAN))
        work = f"Zabol's page for the first time, with its {ours[2]:.0f} charts"
        measure.as_long(work, ours[1], theirs[1], f"the release's {theirs[2]:.0f}", 0.33)
        measure.figure("Of that, until the verdict shows", measure.duration(ours[0]))

        query = "?profile=yazd"
        ours, theirs = pair.medians(lambda site: site.call("readers.visit", ZABOL, query, 4))
        _counted("Four readers of one uncached address", ours, theirs, "assessments", 1)
        ours, theirs = pair.medians(lambda s: s.call("readers.on_a_published_profile", SISTAN))
        _counted("Recomputing a province on a published profile", ours, theirs, "passes", 2)

        times = pair.alternating("again", ZABOL)
        for work, named in (
            ("Recomputing", "Recomputing Zabol"),
            ("Station page", "Its page again"),
            ("Province page", "Its province's page"),
            ("Home page", "The home page"),
        ):
            measure.as_long(named, *times[work], "the release", WITHIN_NOISE)


def long_record(rounds: int) -> None:
    record = synthetic.every_ten_minutes(synthetic.record(0))[:1_300_000]
    asked = {
        "Another height, 1.3 million readings": "?height=80",
        "Another profile, `sistan`": "?profile=sistan",
        "Another profile, `kermanshah`": "?profile=kermanshah",
        "One month of that station": "?from=2010-03&to=2010-03",
        "One day's CSV": "readings.csv?from=2010-03-03&to=2010-03-03",
    }
    with _pair(rounds) as pair:
        folder = pair.sites[0].folder
        listed = synthetic.write_station_list(folder / "list.csv", range(1))
        logger = synthetic.write_readings(folder / "logger.csv", {0: record})
        (ours,), (theirs,) = pair.medians(lambda site: [_load(site, listed, [logger])])
        work = "Loading 1.3 million readings, to stored results"
        measure.as_long(work, ours, theirs, "the release", WITHIN_NOISE)
        pair.load(listed, [logger])
        for work, query in asked.items():

            def visit(site: Installation, query: str = query) -> list[float]:
                return [site.call("readers.visit", synthetic.code(0), query)[0], site.peak_mb]

            ours, theirs = pair.medians(visit)
            measure.as_long(work, ours[0], theirs[0], "the release", 0.2)
            found = f"{ours[1]:.0f} MB, and the release {theirs[1]:.0f} MB"
            measure.figure("Its peak memory", found, "< 300 MB", ours[1] < 300)


def readers(iran: Path, rounds: int) -> None:
    with _pair(rounds) as pair:
        pair.load(iran / "stations.csv", sorted((iran / "observations").iterdir()))
        ours, theirs = pair.medians(browsing.during_recompute)
    work = f"{browsing.READERS} readers during a recompute, the median wait by the clock"
    measure.as_long(work, ours[0], theirs[0], "the release", 0.33)
    measure.as_long("The wait that 95% are within", ours[1], theirs[1], "the release", 1)
    both = ("{:.0f}, {:.0f} and {:.0f}".format(*side[2:]) for side in (ours, theirs))
    measure.figure("Pages, errors and recomputations in that minute", "; the release ".join(both))


def many_stations(stations: int, rounds: int) -> None:
    """A page's cost follows the number of stations, so two years of each will do."""
    with _pair(rounds) as pair:
        folder = pair.sites[0].folder
        listed = synthetic.write_station_list(folder / "list.csv", range(stations))
        records = {index: synthetic.record(index, years=2) for index in range(stations)}
        pair.load(listed, [synthetic.write_readings(folder / "readings.csv", records)])
        for page, times in pair.alternating("pages").items():
            measure.as_long(f"{page}, {stations} stations", *times, "the release", WITHIN_NOISE)


def sixty_stations(rounds: int) -> None:
    with _pair(rounds) as pair:
        folder = pair.sites[0].folder
        listed = synthetic.write_station_list(folder / "list.csv", range(60), in_a_province=60)
        records = {index: synthetic.record(index) for index in range(60)}
        files = [synthetic.write_readings(folder / f"{n}.csv", {n: r}) for n, r in records.items()]
        pair.load(listed, files)
        _report(pair, "A province's first report, sixty stations", "Province 1", "2024-12")
        measure.memory("that report", pair.sites[0].peak_mb, 1000)


def _report(pair: Pair, work: str, province: str, month: str, *more: str) -> None:
    def report(site: Installation) -> list[float]:
        site.command("report", province, "--month", month, "--out", "out", *more)
        return [site.cpu_seconds]

    (ours,), (theirs,) = pair.medians(report)
    measure.as_long(work, ours, theirs, "the release", 0.5)


def _ingest(pair: Pair, stations: Path, files: Sequence[Path]) -> None:
    def both(site: Installation) -> list[float]:
        took = _load(site, stations, files)
        if site is pair.sites[0]:
            site.run("benchmarks.by_hand", *files)
        return [took, site.cpu_seconds]

    (ours, script), (theirs, _) = pair.medians(both)
    work = "Eight real stations, from no database to stored results"
    beside = f"a pandas and SciPy script; the release {measure.duration(theirs)}"
    measure.faster(work, ours, script, beside, 2.5)


def _load(site: Installation, stations: Path, files: Sequence[Path]) -> float:
    """CPU seconds."""
    site.command("load_stations", stations)
    listing = site.cpu_seconds
    site.command("ingest", *files)
    return listing + site.cpu_seconds


def _counted(work: str, ours: np.ndarray, theirs: np.ndarray, what: str, goal: int) -> None:
    found = f"{what}: {ours[1]:g} in {measure.duration(ours[0])}"
    found += f", and the release {theirs[1]:g} in {measure.duration(theirs[0])}"
    measure.figure(work, found, str(goal), ours[1] <= goal)


def _middle(rounds: list[tuple[float, float]]) -> tuple[float, float]:
    """The round with the median ratio. Times of different rounds cannot be compared."""
    return sorted(rounds, key=lambda both: both[0] / both[1])[len(rounds) // 2]


def _afresh(site: Installation) -> Installation:
    shutil.rmtree(site.home, ignore_errors=True)
    if (site.folder / "loaded").exists():
        shutil.copytree(site.folder / "loaded", site.home)
    return site


@contextmanager
def _pair(rounds: int) -> Iterator[Pair]:
    with TemporaryDirectory() as old:
        archive = subprocess.check_output(["git", "archive", RELEASE, *PRODUCT], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", old], input=archive, check=True)
        # As an installation has them.
        folders = [Path(tree, name) for tree in (old, ROOT) for name in PRODUCT]
        subprocess.run([sys.executable, "-m", "compileall", "-q", *folders], check=True)
        with scratch() as ours, scratch(code=Path(old)) as theirs:
            yield Pair((ours, theirs), rounds)
