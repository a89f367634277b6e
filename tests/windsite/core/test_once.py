import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from windsite.core.cache import get_or_compute


def test_four_readers_at_once_cost_one_computation():
    made = []

    def make():
        made.append(1)
        time.sleep(0.2)  # so that the others arrive meanwhile
        return b"figures"

    with ThreadPoolExecutor(4) as readers:
        answers = list(readers.map(lambda _: get_or_compute("test", "address", make, 60), range(4)))
    assert (answers, made) == ([b"figures"] * 4, [1])


def test_a_failure_holds_up_nobody():
    with pytest.raises(ZeroDivisionError):
        get_or_compute("test", "address", lambda: 1 / 0, 60)
    assert get_or_compute("test", "address", lambda: b"figures", 60) == b"figures"


def test_it_answers_where_no_lock_can_be_written(home):
    (home / "locks").write_text("not a folder")
    assert get_or_compute("test", "address", lambda: b"figures", 60) == b"figures"
