"""What cannot be read whole from the cache is computed again."""

import os
import pickle
from datetime import timedelta

import pytest
import time_machine
from django.core.cache import cache
from django.utils import timezone

from windsite.core import locks
from windsite.core.cache import RESTORED, Cache, get_or_compute, shared
from windsite.operations import periodic


def test_it_keeps_to_its_bytes_and_to_what_is_used(tmp_path):
    small = Cache(tmp_path / "c", {"OPTIONS": {"size_limit": 2_000_000}})
    for number in range(100):
        small.set(f"chart {number}", os.urandom(100_000))
        assert small.get("chart 0")
    assert (small.get("chart 1"), bool(small.get("chart 99"))) == (None, True)
    assert sum(file.stat().st_size for file in (tmp_path / "c").iterdir()) <= 2_000_000


@pytest.mark.parametrize(
    "damaged",
    [
        lambda whole: b"",
        lambda whole: whole[:-1],
        lambda whole: whole[:-1] + b"?",
        lambda whole: bytes(len(whole)),
        lambda whole: pickle.dumps(b"planted"),
    ],
)
def test_a_damaged_entry_is_made_again(home, damaged):
    assert (
        get_or_compute("chart", 1, lambda: b"drawn", 60)
        == get_or_compute("chart", 1, bytes, 60)
        == b"drawn"
    )
    [file] = (home / "cache").glob("*.entry")
    file.write_bytes(damaged(file.read_bytes()))
    assert (
        get_or_compute("chart", 1, lambda: b"anew", 60)
        == b"anew"
        == get_or_compute("chart", 1, bytes, 60)
    )


def test_a_folder_that_cannot_be_used_costs_only_time(home):
    (home / "cache").write_text("in the way")
    assert get_or_compute("chart", 1, lambda: b"drawn", 60) == b"drawn"


def test_it_stores_no_objects():
    with pytest.raises(TypeError):
        cache.set("anything", object())


def test_a_restore_on_one_machine_outdates_the_cache_of_another():
    cache.set("series:1", [1.5])
    assert cache.get("series:1") == [1.5]
    shared.set(RESTORED, 1.0)
    assert cache.get("series:1") is None


def test_tidying_removes_what_has_expired_and_old_locks_but_none_that_is_held(home):
    cache.set("chart", "drawn", 60)
    cache.set("counts", "kept", None)
    (home / "locks").mkdir(exist_ok=True)
    free, held = (home / "locks" / (digit * 16) for digit in "01")
    free.touch()
    with locks.FileLock(held), time_machine.travel(timezone.now() + timedelta(days=2)):
        periodic.tasks()["windsite.tasks.tidy"]()
        assert (free.exists(), held.exists()) == (False, True)
    assert (len(list((home / "cache").iterdir())), cache.get("counts")) == (1, "kept")
