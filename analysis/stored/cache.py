"""Answering a reader's other height, profile or period without reading the whole record again."""

import io
import json
import sys
from dataclasses import is_dataclass, replace
from datetime import date, datetime
from functools import cache as memoised
from pathlib import Path
from typing import Any

import numpy as np
from django.core.cache import cache

from analysis.serialization import from_json
from analysis.stored.assessor import Assessor
from analysis.stored.downsampling import DownsampledRecord, thinned
from analysis.wind.counting import Counted
from analysis.wind.history import Background
from analysis.wind.profiles import PROFILES, RECOMMENDED, Profile
from stations.models import Station
from stations.records import Record
from stations.stored import record_of
from windsite.core.cache import cache_lock, source_hash

OUR_PACKAGES = ("analysis", "stations", "windsite")
_SEQUENCES: dict[str, Any] = {kind.__name__: kind for kind in (list, tuple, set, frozenset)}
_DATES: dict[str, Any] = {"date": date, "datetime": datetime}
CACHE_SECONDS = 40 * 24 * 3600
LONG_RECORD = 200_000  # readings; fewer are read and counted in under half a second


def dumps(value: object) -> bytes:
    """Serialize our dataclasses and named tuples, plain containers, dates and NumPy values."""
    arrays: list[np.ndarray] = []

    def plain(one: Any) -> Any:
        kind = type(one)
        if one is None or kind in (bool, int, float, str):
            return one
        if isinstance(one, np.ndarray | np.generic):
            arrays.append(np.asarray(one))
            return ["array" if isinstance(one, np.ndarray) else "scalar", len(arrays) - 1]
        if kind in _DATES.values():
            return [kind.__name__, one.isoformat()]
        if kind in _SEQUENCES.values():
            return [kind.__name__, list(map(plain, one))]
        if kind is dict:
            return ["dict", [[plain(key), plain(own)] for key, own in one.items()]]
        if not _is_record(kind):
            raise TypeError(f"{kind} cannot be kept in the cache")
        fields = one._asdict() if hasattr(one, "_asdict") else vars(one)
        return [f"{kind.__module__}:{kind.__name__}", {n: plain(own) for n, own in fields.items()}]

    tree, file = json.dumps(plain(value)).encode(), io.BytesIO()
    np.savez_compressed(file, *arrays, tree=np.frombuffer(tree, np.uint8))
    return file.getvalue()


def loads(content: bytes) -> Any:
    arrays = np.load(io.BytesIO(content), allow_pickle=False)

    def built(node: Any) -> Any:
        if not isinstance(node, list):
            return node
        tag, own = node
        if tag in ("array", "scalar"):
            return arrays[f"arr_{own}"] if tag == "array" else arrays[f"arr_{own}"][()]
        if tag in _DATES:
            return _DATES[tag].fromisoformat(own)
        if tag in _SEQUENCES:
            return _SEQUENCES[tag](map(built, own))
        if tag == "dict":
            return {built(key): built(value) for key, value in own}
        module, name = tag.split(":")
        kind: Any = vars(sys.modules[module])[name]
        if not _is_record(kind):
            raise TypeError(f"{tag} cannot come from the cache")
        fields = {name: built(value) for name, value in own.items()}
        if issubclass(kind, tuple):
            return tuple.__new__(kind, fields.values())
        vars(record := object.__new__(kind)).update(fields)
        return record

    return built(json.loads(arrays["tree"].tobytes()))


def _is_record(kind: Any) -> bool:
    is_ours = isinstance(kind, type) and kind.__module__.split(".")[0] in OUR_PACKAGES
    return is_ours and (is_dataclass(kind) or issubclass(kind, tuple))


class CachedAssessor(Assessor):
    """Keeps a whole record's counts in the cache. For a period, it reads only that period."""

    def _count(self, profile: Profile, part: tuple[Record, Background] | None = None) -> Counted:
        whole = replace(profile, start=None, end=None)
        if profile == whole:
            with cache_lock(f"counts-{self.station.pk}"):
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
    """Cache a long record's counts for every profile, while its readings are in memory.

    Most profiles count alike, so this takes only two more passes.
    """
    if assessor.counted(RECOMMENDED).facts.quality.rows >= LONG_RECORD:
        for profile in {each.counting for each in (own, *PROFILES.values())}:
            _keep(assessor.station, profile, assessor.counted(profile))


def keep_series(assessor: Assessor) -> None:
    """Cache the downsampled readings, so that their chart's first reader need not wait for them."""
    if isinstance(record := assessor.measurements, Record) and len(record):
        kept = _state(assessor.station), vars(thinned(record))
        cache.set(f"series:{assessor.station.pk}", kept, CACHE_SECONDS)


def kept_series(station: Station) -> DownsampledRecord | None:
    state, series = cache.get(f"series:{station.pk}", (None, {}))
    return from_json(DownsampledRecord, series) if state == _state(station) else None


def _keep(station: Station, profile: Profile, counted: Counted) -> None:
    """In the place of an older version's, so that new readings do not fill the cache."""
    content = f"{_state(station)}\n".encode() + dumps(counted)
    cache.set(_key(station, profile), content, CACHE_SECONDS)


def _recall(station: Station, profile: Profile) -> Counted | None:
    state, _, packed = cache.get(_key(station, profile), b"").partition(b"\n")
    return loads(packed) if state == _state(station).encode() else None


def _key(station: Station, profile: Profile) -> str:
    settings = "-".join(str(value) for value in vars(profile.counting).values())
    return f"counts:{station.pk}:{settings.replace(' ', '')}"


def _state(station: Station) -> str:
    return repr((station.code, station.version, _source_hash()))


@memoised
def _source_hash() -> str:
    return source_hash(Path(__file__).parents[1].rglob("*.py"))
