import pytest

from stations.checks import checked_record
from stations.entry import editing
from stations.models import Change, Observation
from tests.stations.files import at, counted, loaded, row, station, stored, text, undone, version

Review = Observation.Review


@pytest.fixture
def town(db):
    return station()


def with_a_spike():
    return text(*(row(n, 45 if n == 20 else 2 + n % 3) for n in range(40)))


def reading(step):
    return Observation.objects.get(time=at(step))


def test_a_correction_is_logged_and_outranks_every_file(town, data_entry):
    first = loaded(text(row(0, 30, 90, 12)))
    before = version()
    assert editing.enter(town, {at(0): {"speed": 3.0}}, data_entry, "misread") == 1
    assert version() > before
    change = Change.objects.get()
    assert (change.user, change.reason) == (data_entry, "misread")
    assert change.differences == ["speed (m/s): 30 → 3"]
    assert counted(loaded(text(row(0, 31)))) == {"read": 1, "outranked": 1}
    undone(first)
    assert stored("speed", "direction", "temperature") == [(3, 90, None)]
    editing.revert(reading(0), data_entry)
    assert stored("speed", "temperature") == [(31, None)]


def test_taking_back_restores_the_files_row(town, data_entry):
    upload = loaded(text(row(0, 30)))
    editing.enter(town, {at(0): {"speed": None}, at(1): {"speed": 4.0}}, data_entry)
    assert stored("speed") == [None, 4]
    for step in (0, 1):
        editing.revert(reading(step), data_entry)
    assert stored("speed", "upload", "line") == [(30, upload.pk, 2)]
    undone(upload)
    assert stored("speed") == []


def test_the_same_values_are_no_change(town, data_entry):
    loaded(text(row(0, 3)))
    before = version()
    assert editing.enter(town, {at(0): {"speed": 3.0}, at(1): {"speed": None}}, data_entry) == 0
    assert version() == before


def test_a_decision_outlasts_checks_repeats_and_undoing(town, data_entry):
    def usable():
        return checked_record(town).usable[[5, 20]].tolist()

    loaded(with_a_spike())
    assert usable() == [True, False]
    editing.review([reading(20)], Review.CLEARED, data_entry)
    editing.review([reading(5)], Review.CONFIRMED, data_entry)
    assert usable() == [False, True]
    repeat = loaded(with_a_spike(), "again.csv")
    assert usable() == [False, True]
    other = loaded(text(row(5, 3.5), row(20, 50)))
    assert usable() == [True, False]  # they were decisions on other values
    for upload in (other, repeat):
        undone(upload)
        assert usable() == [False, True]


def test_a_reading_replaced_meanwhile_is_not_decided_on(town, data_entry):
    loaded(text(row(0, 45)))
    seen = reading(0)
    loaded(text(row(0, 4.5)))
    assert editing.review([seen], Review.CONFIRMED, data_entry) == 0
    assert stored("review") == [Review.NONE]
