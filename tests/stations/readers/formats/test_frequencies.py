import numpy as np
import pytest

from tests.cases import CASES
from tests.stations.readers.outcome import KNOT, read_all
from tests.stations.readers.samples import HEAD, TAB
from windsite.core.messages import Refusal


@pytest.mark.parametrize(
    ("text", "speeds", "counts", "width"),
    [
        (HEAD + "1;5\n2;7\n4;1\nTotal;13\n", [1, 2, 4], [5, 7, 1], 1),
        (HEAD + "2;7\n1;1,500\n0;3\n", [0, 1, 2], [3, 1500, 7], 1),
        (HEAD + "Calm;3\n0.5-1.5;5\n1.5–2.5;7\n", [0, 1, 2], [3, 5, 7], 1),
        (HEAD + "<2;5\n2-4;900\n4-6;100\n>6;1\n", [1, 3, 5, 7], [5, 900, 100, 1], 2),
        (HEAD + "1-3;5\n4-6;900\n7-9;100\n10+;1\n", [2, 5, 8, 11], [5, 900, 100, 1], 3),
        (HEAD + "[0, 1);5\n[1, 2);7\n", [0.5, 1.5], [5, 7], 1),
        (HEAD + "0-1;4\n1-2;6\n2-4;8\n", [0.5, 1.5, 2.5, 3.5], [4, 6, 4, 4], 1),
        ("from (m/s);to (m/s);hours\n0;1;5\n1;2;7\n", [0.5, 1.5], [5, 7], 1),
        ("upper limit of class (m/s);n\n1;5\n2;7\n", [0.5, 1.5], [5, 7], 1),
        ("lower speed (m/s);count\n0;5\n1;7\n", [0.5, 1.5], [5, 7], 1),
        (
            "speed (kt);frequency;%;cumulative frequency\n1;5;50;5\n2;5;50;10\n",
            [KNOT, 2 * KNOT],
            [5, 5],
            KNOT,
        ),
        (
            "طبقات سرعت (متر بر ثانیه);فراوانی\nآرام;۳\n۱/۵-۰/۵;۵\n۲/۵-۱/۵;۷\n",
            [0, 1, 2],
            [3, 5, 7],
            1,
        ),
    ],
)
def test_classes(load, text, speeds, counts, width):
    table = load(text, years=10, interval=3).file.frequencies
    assert table.speeds == pytest.approx(speeds, abs=1e-6)
    assert (table.counts, table.class_width) == (counts, pytest.approx(width, abs=1e-6))
    assert (table.are_counts, table.years, table.interval_hours) == (True, 10, 3)


@pytest.mark.parametrize(
    "text", ["speed (m/s);frequency (%)\n1;40\n2;60\n", HEAD + "1;0.4\n2;0.6\n"]
)
def test_shares_are_not_taken_for_counts(load, text):
    assert load(text).file.frequencies.are_counts is False


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEAD + "1;5\n2;7\n1;3\n", "repeat"),
        (HEAD + "0-2;5\n1-3;7\n", "overlap"),
        (HEAD + "0-5;5\n5-10;7\n", "too wide"),
        (HEAD + "0-2;5\n2-4;7\n>4;3\n", "no upper limit"),
        (HEAD + "1;5\n#REF!;7\n", "Line 3"),
        (HEAD + "1;5\n2;-7\n", "Line 3"),
        (HEAD + "1;0\n", "no counts"),
        ("speed (m/s);count 2020;count 2021\n1;5;6\n", "Several columns"),
    ],
)
def test_unusable_tables(load, text, cause):
    with pytest.raises(Refusal, match=cause):
        load(text)


def test_readings_with_a_column_of_counts_are_still_readings(load):
    assert load("time,speed (m/s),count\n2024-03-04 03:00,5,600\n").file.kind == "readings"


def test_the_published_table_of_marvast():
    got = read_all(CASES / "published/marvast_frequencies.csv", unit="m/s")
    # The study's 4,457.1 hours a year, over ten years of three-hourly readings.
    assert sum(got.file.frequencies.counts) * 3 / 10 == pytest.approx(4457.1)


def test_tab_has_upper_edges_a_factor_and_an_offset(load):
    table = load(TAB.format(offset=0)).file.frequencies
    assert (table.speeds, table.class_width, table.height) == ([1, 3], 2, 40)
    assert table.counts == pytest.approx([0.5, 0.5])
    turned = load(TAB.format(offset=45)).file.frequencies
    assert np.sum(turned.by_sector, axis=1) == pytest.approx([0.3, 0.3, 0.2, 0.2])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TAB.format(offset="0 1"), "fourth number"),
        (TAB.format(offset=0)[:-10], "Line 6"),
        (TAB.format(offset=0).replace("2 0 500", "2 0 100"), "cut short"),
    ],
)
def test_a_damaged_tab_is_refused(load, text, cause):
    with pytest.raises(Refusal, match=cause):
        load(text)
