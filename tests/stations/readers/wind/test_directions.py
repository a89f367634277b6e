import pytest

from windsite.core.messages import Refusal


def table(directions, name="direction"):
    rows = (f'2024-03-{1 + n // 24:02} {n % 24:02}:00,5,"{d}"' for n, d in enumerate(directions))
    return "\n".join([f"time,speed (m/s),{name}", *rows])


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("Wind blowing from the north-northwest", 337.5),
        ("from the South East", 135),
        ("westerly", 270),
        ("Ветер, дующий с западо-юго-запада", 247.5),
        ("Ветер, дующий с востока", 90),
        ("ССВ", 22.5),
        ("باد شمال غربی", 315),
    ],
)
def test_words(load, text, degrees):
    assert load(table([text]))["direction"] == [degrees]


@pytest.mark.parametrize(
    ("numbers", "unit", "degrees"),
    [
        ([0, 4, 12, 15, 16, 12], "sectors-0-15", [0, 90, 270, 337.5, 360, 270]),
        ([1, 3, 7, 8, 7, 7], "sectors-1-8", [0, 90, 270, 315, 270, 270]),
        ([32, 33, 34, 35, 36, 33], "tens", [320, 330, 340, 350, 360, 330]),
        ([5, 12, 8, 21, 14, 9], "degrees", [5, 12, 8, 21, 14, 9]),
    ],
)
def test_small_numbers_must_be_explained(load, numbers, unit, degrees):
    with pytest.raises(Refusal, match="--direction-unit"):
        load(table(numbers))
    assert load(table(numbers), direction_unit=unit)["direction"] == degrees


def test_radians_and_a_column_of_speeds_do_not_pass_for_degrees(load):
    for numbers in ([0.5, 1.57, 3.14, 4.71, 6.1, 2.2], [n % 120 / 10 for n in range(240)]):
        with pytest.raises(Refusal, match="--direction-column"):
            load(table(numbers))


def test_too_few_to_tell_get_a_note(load):
    assert "yet they were read as degrees" in load(table([12, 4])).notes


@pytest.mark.parametrize("lost", [["NO", "O", "SO"], [-45, -90, -135]])
def test_half_a_rose_is_left_out_whole(load, lost):
    got = load(table([*lost, "N", "S", "W"]))
    assert got["direction"] == [None] * 6
    assert got["speed"] == [5] * 6
    assert f"“{lost[0]}”, cannot be read, so all were left out" in got.notes


def test_a_garbled_direction_is_counted(load):
    got = load(table([90, 180, "1?0", "", -999]))
    assert got["direction"] == [90, 180, None, None, None]
    assert "such as “1?0”, and were left out: 1." in got.notes


def test_a_column_that_is_not_recognised_is_missed_aloud(load):
    assert "--direction-column" in load(table([90], "Richtung")).notes
    assert load(table([90], "Richtung"), direction_column="Richtung")["direction"] == [90]
