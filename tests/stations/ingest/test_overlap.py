"""Files that overlap end the same in any order, and an undo leaves no trace of one."""

import random

import pytest

from stations.models import Claim
from tests.stations.files import at, counted, loaded, received, row, station, stored, text, undone
from windsite.core import jobs

pytestmark = pytest.mark.django_db


def test_a_later_file_replaces_and_its_undo_brings_back():
    station()
    first = loaded(text(row(0, 3), row(1, 4), row(2, 5)))
    second = loaded(text(row(1, 4), row(2, 7), row(3, 8)))
    assert counted(second) == {"read": 3, "stored": 2, "replaced": 1, "already_there": 1}
    assert stored("speed") == [3, 4, 7, 8]
    undone(second)
    assert stored("speed", "upload") == [(3, first.pk), (4, first.pk), (5, first.pk)]
    assert not Claim.objects.exists()


def test_a_file_can_be_loaded_again_after_its_undo():
    station()
    undone(loaded(text(row(0, 3))))
    assert stored("speed") == []
    assert counted(loaded(text(row(0, 3)))) == {"read": 1, "stored": 1}


def test_an_undo_that_lacks_a_kept_file_changes_nothing():
    station()
    first, second = loaded(text(row(0, 3))), loaded(text(row(0, 4)))
    first.path.unlink()
    with pytest.raises(AssertionError, match="stored copy"):
        undone(second)
    assert stored("speed") == [4]


def expected(files):
    """The rule, said with dictionaries: feeds first, then by arrival, measured over missing."""
    record = {}
    for _, rows in sorted(files, key=lambda file: (file[0].origin != "feed", file[0].pk)):
        for step, (speed, temperature) in rows.items():
            old_speed, old_temperature = record.get(step, (None, None))
            record[step] = (speed or old_speed, temperature or old_temperature)
    return [(at(step), *values) for step, values in sorted(record.items())]


@pytest.mark.parametrize("seed", range(12))
def test_any_order_of_loading_and_undoing_ends_by_the_rule(seed):
    draw = random.Random(seed)
    station()
    steps = [*range(12), *range(4000, 4004)]  # in two years, so in two pieces
    files = []
    for n in range(5):
        rows = {
            step: (draw.choice([3, 3, 4, None]), draw.choice([10, 11, None, None]))
            for step in draw.sample(steps, 10)
        }
        rows[20 + n] = (5, 12)
        lines = (row(step, speed, speed and 90, warmth) for step, (speed, warmth) in rows.items())
        files.append((received(text(*lines), origin=draw.choice(["api", "api", "feed"])), rows))
    waiting, standing = draw.sample(files, len(files)), []
    while waiting or standing:
        if waiting and (len(standing) < 2 or draw.random() < 0.75):
            standing.append(waiting.pop())
            jobs.run_now(standing[-1][0])
            counts = standing[-1][0].counts
            assert 2 * counts["read"] == sum(counts.values()) - counts["replaced"]
        else:
            undone(standing.pop(draw.randrange(len(standing)))[0])
        assert stored("time", "speed", "temperature") == expected(standing)
    assert not Claim.objects.exists()
