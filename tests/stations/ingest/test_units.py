import numpy as np
import pytest

from stations.ingest import units
from stations.ingest.rows import FILE_ROW
from stations.models import Observation
from stations.readers import read
from tests.stations.files import HEADER, START, loaded, row, station, text
from windsite.core import bulk
from windsite.core.translation import translated

pytestmark = pytest.mark.django_db
YEAR = 2920  # readings
KNOT = 1852 / 3600


def speeds(size, seed=0):
    return (5 * np.random.default_rng(seed).weibull(2, size)).round(1) + 0.1


def with_history(code="A", size=YEAR):
    times = np.datetime64(START.replace(tzinfo=None), "s") + np.arange(size) * 3 * 3600
    bulk.insert(Observation, {"time": times, "speed": speeds(size)}, station_id=station(code).pk)


def warnings_for(rows):
    return [translated(warning) for warning in loaded(text(*rows)).warnings]


@pytest.mark.parametrize(
    ("days", "factor", "likely"),
    [(30, 1 / KNOT, "kt"), (12, 1 / KNOT, "kt"), (2, 3.6, "km/h"), (30, 1, None), (1, 2, None)],
)
def test_another_unit_is_noticed_but_a_windy_day_is_not(days, factor, likely):
    with_history()
    found = warnings_for(row(YEAR + n, v * factor) for n, v in enumerate(speeds(8 * days, 1)))
    assert [f"look like {likely}." in warning for warning in found] == [True] * bool(likely)


def test_a_few_stored_readings_repeated_in_knots_are_enough():
    with_history(size=6)
    (found,) = warnings_for(row(n, v / KNOT) for n, v in enumerate(speeds(6)))
    assert "1.94 times" in found


def test_one_day_in_knots_at_many_stations_is_one_warning():
    codes = "ABCDEFGH"
    for code in codes:
        with_history(code, 120)
    day = list(enumerate(speeds(8, 1) / KNOT, 120))
    (found,) = warnings_for(row(n, v, code=code) for code in codes for n, v in day)
    assert found.startswith("Across its stations")


def test_a_station_with_no_history_is_not_doubted():
    station()
    assert warnings_for(row(n, 3.6 * v) for n, v in enumerate(speeds(240))) == []


def test_zabols_months_pass_as_they_are_and_not_in_kilometres(shared):
    """Its summer wind is twice its winter's, so the season must be part of the comparison."""
    town = station()
    batches = read(shared / "data/iran/observations/40829_zabol.csv.gz").batches
    frames = [batch.rows for batch in batches]
    rows = np.zeros(sum(map(len, frames)), FILE_ROW)
    for name in ("time", "speed"):
        rows[name] = np.concatenate([frame[name] for frame in frames])
    years = rows["time"].astype("datetime64[Y]").astype(int) + 1970
    history = rows[(years >= 2020) & (years < 2023)]
    bulk.insert(Observation, {n: history[n] for n in ("time", "speed")}, station_id=town.pk)
    for month in np.arange("2023-01", "2024-01", dtype="datetime64[M]"):
        piece = rows[rows["time"].astype("datetime64[M]") == month]
        assert not units.warnings([units.Sample.of(town.pk, [piece])], "m/s")
        piece["speed"] *= 3.6
        assert units.warnings([units.Sample.of(town.pk, [piece])], "m/s")


def test_calms_that_have_become_light_winds_are_no_other_unit():
    before = np.tile([0, 0, 0, 4.0, 5], YEAR // 5)
    times = np.datetime64(START.replace(tzinfo=None), "s") + np.arange(YEAR) * 3 * 3600
    bulk.insert(Observation, {"time": times, "speed": before}, station_id=station().pk)
    assert warnings_for(row(YEAR + n, max(v, 1)) for n, v in enumerate(before[:240])) == []


@pytest.mark.parametrize(
    ("unit", "written", "is_doubted"),
    [
        ("km/h", [64.8, 68.4, 72.0, 79.2], False),  # whole m/s
        ("km/h", [64.8, 66.7, 70.4, 75.9], False),  # whole knots
        ("km/h", [65, 67, 70, 77], True),
        ("m/s", [18.0, 21.6, 25.2, 28.8], True),  # km/h, though whole knots as m/s
    ],
)
def test_a_gale_that_converts_to_whole_units_is_believed(unit, written, is_doubted):
    with_history()
    rows = (row(YEAR + n, speed) for n, speed in enumerate(written * 4))
    upload = loaded(text(*rows, header=HEADER.replace("m/s", unit)))
    assert bool(upload.warnings) == is_doubted


def test_a_quiet_day_of_one_whole_speed_is_believed():
    with_history()
    rows = (row(YEAR + n, 3.6) for n in range(8))
    assert loaded(text(*rows, header=HEADER.replace("m/s", "km/h"))).warnings == []
