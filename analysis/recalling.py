"""Answering a reader's other height, profile or period without reading the whole record again."""

from dataclasses import replace
from functools import cache as memoised
from pathlib import Path

from django.core.cache import cache

from analysis import count_files
from analysis.assessing import Assessor
from analysis.packing import from_json
from analysis.thinning import Series, thinned
from analysis.wind.counting import Counted
from analysis.wind.history import Background
from analysis.wind.profiles import PROFILES, RECOMMENDED, Profile
from stations.models import Station
from stations.records import Record
from stations.stored import record_of
from windsite.core.cache import edition, in_turn

CACHE_SECONDS = 40 * 24 * 3600
LONG_RECORD = 200_000  # readings; fewer are read and counted in under half a second


class Recalling(Assessor):
    """Keeps a whole record's counts in the cache. For a period, it reads only that period."""

    def _count(self, profile: Profile, part: tuple[Record, Background] | None = None) -> Counted:
        whole = replace(profile, start=None, end=None)
        if profile == whole:
            with in_turn(f"counts-{self.station.pk}"):
                if (counted := _recall(self.station, profile)) is None:
                    _keep(self.station, profile, counted := super()._count(profile))
            return counted
        counted = self.counted(whole)
        background = counted.background
        # A stale station's stored flags lag behind, and a mast's readings are not rows.
        is_stale = self.station.result.is_stale
        if background and not (background.matches_quantiles or counted.mast or is_stale):
            part = record_of(self.station, profile.start, profile.end), background
        return super()._count(profile, part)


def keep_if_long(assessor: Assessor, own: Profile) -> None:
    """While the readings are at hand. Most profiles count alike, so this adds two counts."""
    if assessor.counted(RECOMMENDED).facts.quality.rows >= LONG_RECORD:
        for profile in {each.counting for each in (own, *PROFILES.values())}:
            _keep(assessor.station, profile, assessor.counted(profile))


def keep_series(assessor: Assessor) -> None:
    """For the chart of all the readings, whose first reader would otherwise wait for every row."""
    if isinstance(record := assessor.measurements, Record) and len(record):
        kept = _state(assessor.station), vars(thinned(record))
        cache.set(f"series:{assessor.station.pk}", kept, CACHE_SECONDS)


def kept_series(station: Station) -> Series | None:
    state, series = cache.get(f"series:{station.pk}", (None, {}))
    return from_json(Series, series) if state == _state(station) else None


def _keep(station: Station, profile: Profile, counted: Counted) -> None:
    """In the place of an older version's, so that new readings do not fill the cache."""
    content = f"{_state(station)}\n".encode() + count_files.dumps(counted)
    cache.set(_key(station, profile), content, CACHE_SECONDS)


def _recall(station: Station, profile: Profile) -> Counted | None:
    state, _, packed = cache.get(_key(station, profile), b"").partition(b"\n")
    return count_files.loads(packed) if state == _state(station).encode() else None


def _key(station: Station, profile: Profile) -> str:
    settings = "-".join(str(value) for value in vars(profile.counting).values())
    return f"counts:{station.pk}:{settings.replace(' ', '')}"


def _state(station: Station) -> str:
    return repr((station.code, station.version, _edition()))


@memoised
def _edition() -> str:
    return edition(Path(__file__).parent.rglob("*.py"))
