"""A mast's files and a reference's, through the same uploads as any other."""

from datetime import datetime

import numpy as np
import pytest
from pytest import approx

from analysis.models import ResultDetails
from analysis.serialization import unpack
from analysis.stored.assessor import Assessor
from stations import ingest
from stations.masts.blocks import logged_of
from stations.masts.periods import decide
from stations.models import Block, Mast, Observation, ReferenceStation, SensorSetting, Station
from stations.readers.types import ReadingOptions
from stations.sensors import Span
from tests.cases import CASES
from tests.masts import as_csv, mast_table, reference_table
from tests.stations.files import counted, loaded, row, station, text, undone, version

pytestmark = pytest.mark.django_db
HEADER = "time,Spd80m,Spd80mStd,Spd40m,Dir78m"


@pytest.fixture
def mast():
    return station()


def logger_file(*speeds, first=0, header=HEADER):
    rows = (f"2020-01-01 06:{first + n}0,{v},0.5,4,90" for n, v in enumerate(speeds))
    return text(*rows, header=header)


def top(mast):
    return logged_of(mast.pk, "mast").columns.get("Spd80m", np.array([])).tolist()


def test_a_wide_table_loads_whole_and_proposes_its_sensors(mast):
    upload = loaded(logger_file(5, 6, 7), station="A")
    assert (upload.kind, counted(upload)) == ("mast", {"read": 3, "stored": 3})
    assert list(mast.sensors.values_list("name", "kind", "height")) == [
        ("Spd80m", "speed", 80),
        ("Spd40m", "speed", 40),
        ("Dir78m", "direction", 78),
    ]
    assert not Observation.objects.exists()


def test_choosing_one_column_still_makes_an_ordinary_station(mast):
    loaded(logger_file(5, 6, 7), station="A", speed_column="Spd80m", unit="m/s")
    assert (Observation.objects.count(), Block.objects.count()) == (3, 0)


def test_a_later_file_stands_until_it_is_undone(mast):
    first = loaded(logger_file(5, 6, 7), station="A")
    cup = mast.sensors.get(name="Spd40m")
    cup.height = 41
    cup.save()
    second = loaded(logger_file(6, 9, 8, first=1), station="A")
    assert counted(second) == {"read": 3, "stored": 2, "replaced": 1, "already_there": 1}
    assert "replace other values" in str(second.warnings)
    assert top(mast) == [5, 6, 9, 8]
    before = version()
    undone(second)
    assert (top(mast), version() > before) == ([5, 6, 7], True)
    undone(first)
    assert top(mast) == []
    assert list(mast.sensors.values_list("name", "height")) == [("Spd40m", 41)]
    assert not Mast.objects.exists()


def test_a_clock_entered_later_moves_the_files_that_stated_none(mast):
    loaded(logger_file(5, 6, 7), station="A")
    before, logger = version(), Mast.objects.get()
    logger.utc_offset = 3.5
    logger.save()
    assert version() > before
    assert str(Assessor(mast).measurements.time[0]) == "2020-01-01T02:30:00"


def test_a_file_waits_for_its_station(run_jobs, django_capture_on_commit_callbacks):
    upload = loaded(logger_file(5, 6, 7), station="A")
    assert counted(upload)["waiting"] == 3
    with django_capture_on_commit_callbacks(execute=True):
        mast = station()
    run_jobs()
    assert top(mast) == [5, 6, 7]


def test_records_of_two_kinds_are_not_mixed(mast):
    station("B")
    loaded(text(row(0, 3, code="B")))
    assert "has data of one anemometer" in loaded(logger_file(5, 6), station="B").error_text
    loaded(logger_file(5, 6, 7), station="A")
    assert "is a mast" in loaded(text(row(0, 3))).error_text
    forgotten = loaded(as_csv(reference_table()[:50]), station="A")
    assert "--holds reference" in forgotten.error_text
    assert Block.objects.count() == 1


def test_heights_that_cannot_be_told_are_asked_for(mast):
    upload = loaded(logger_file(5, 6, header="time,SpdA,SpdAStd,SpdB,Dir"), station="A")
    assert "heights of %(names)s cannot be told" in str(upload.warnings)


def test_new_reference_data_reach_the_stored_result(mast, run_jobs):
    def result():
        run_jobs()
        return unpack(ResultDetails.objects.get().packed)

    loaded(as_csv(mast_table()), station="A")
    assert result().verdict.provisional
    upload = loaded(as_csv(reference_table()), "model.csv", station="A", holds="reference")
    expected = 1.15 * reference_table().iloc[:, 1].mean()
    assert result().long_term.mean_speed == approx(expected, rel=0.03)  # the noise has a σ of 1.2%
    assert not result().verdict.provisional
    assert Station.objects.count() == 1
    undone(upload)
    assert result().long_term is None


def test_a_reference_station_makes_its_site_stale_and_may_be_deleted(mast):
    other = station("B")
    ReferenceStation.objects.create(station=mast, reference=other)
    ReferenceStation.objects.create(station=other, reference=mast)
    before = version()
    upload = loaded(text(row(0, 3, code="B")))
    assert version() > before
    undone(upload)
    before = version()
    other.delete()
    assert version() > before


def months(*numbers, factor=1, suffix=""):
    """Of the made-up mast, with its speeds scaled and their names lengthened."""
    table = mast_table()[mast_table().iloc[:, 0].dt.month.isin(numbers)].copy()
    speeds = list(table.filter(regex="^Spd"))
    table[speeds] *= factor
    return as_csv(table.rename(columns={name: name + suffix for name in speeds}))


def surveyed(mast):
    return Assessor(mast).mast


@pytest.mark.parametrize(
    ("suffix", "factor"), [(" (m/s)", 1), (" [mph]", 1 / 0.44704), ("_Avg", 1)]
)
def test_a_later_file_is_used_though_its_names_gain_a_unit(mast, suffix, factor):
    loaded(months(11), station="A")
    count = mast.sensors.count()
    assert not loaded(months(12, factor=factor, suffix=suffix), station="A").warnings
    whole = mast_table()[mast_table().iloc[:, 0].dt.month >= 11].Spd80mN
    cup = surveyed(mast).figures.sensors[0]
    assert (cup.valid, cup.mean) == (len(whole), approx(whole.mean(), rel=1e-4))
    assert mast.sensors.count() == count


def test_a_month_in_another_unit_is_refused_until_its_unit_is_given(mast):
    loaded(months(10, 11), station="A")
    december = months(12, factor=1 / 0.44704)
    assert "times the mast's usual ones" in loaded(december, station="A").error_text
    doubted = loaded(december, station="A", unit="m/s")
    assert "times the usual" in str(doubted.warnings)
    undone(doubted)
    assert not loaded(december, station="A", unit="mph").warnings
    assert "another file of the mast is in mph" in loaded(months(9), station="A").error_text


def test_task_43s_unit_converts_stored_files_that_stated_none_and_no_others(mast):
    loaded(months(11, factor=1 / 0.44704), station="A")
    loaded(months(12, factor=1 / 0.44704, suffix=" (mph)"), station="A")
    SensorSetting.objects.filter(sensor__kind="speed").update(unit="mph")
    assert loaded(months(10, factor=1 / 0.44704), station="A").unit == "mph"
    whole = mast_table()[mast_table().iloc[:, 0].dt.month >= 10].Spd80mN
    assert surveyed(mast).figures.sensors[0].mean == approx(whole.mean(), rel=1e-4)


def test_a_file_loaded_twice_is_noticed_and_its_undo_says_what_remains(mast):
    loaded(logger_file(5, 6, 7), "first.csv", station="A")
    second = loaded(logger_file(5, 6, 7), "second.csv", station="A")
    assert "loaded before" in str(second.warnings)
    undone(second)
    second.refresh_from_db()
    assert second.remaining[0]["values"] == {"count": 3, "names": "first.csv"}


def test_rows_that_repeat_a_time_with_another_speed_are_warned_of(mast):
    upload = loaded(logger_file(5, 6, 7) + "2020-01-01 06:10,9,0.5,4,90\n", station="A")
    assert ("repeat a time" in str(upload.warnings), top(mast)) == (True, [5, 6, 7])


def test_an_undone_file_takes_its_own_sensor_along(mast):
    loaded(logger_file(5, 6, 7), station="A")
    undone(loaded(logger_file(5, 6, first=3, header=HEADER.replace("40", "30")), station="A"))
    assert [one.name for one in mast.sensors.all()] == ["Spd80m", "Spd40m", "Dir78m"]


def test_a_reading_typed_for_a_mast_does_not_bar_its_files(mast):
    loaded(logger_file(5, 6, 7), station="A")
    Observation.objects.create(station=mast, time="2020-02-01T00:00Z", speed=3)
    assert counted(loaded(logger_file(8, 9, first=3), station="A"))["stored"] == 2


def test_a_deleted_sensor_returns_with_its_cleaning(mast):
    loaded(logger_file(5, 6, 7), station="A")
    decide(mast, [Span("Spd80m", datetime(2020, 1, 1, 6), datetime(2020, 1, 1, 6, 10), "")])
    mast.sensors.get(name="Spd80m").delete()
    assert [one.flagged for one in surveyed(mast).figures.sensors] == [0, 0]
    loaded(logger_file(8, 9, first=3), station="A")
    assert {one.name: one.flagged for one in surveyed(mast).figures.sensors}["Spd80m"] == 1


def test_a_column_that_is_not_known_can_be_named(mast):
    header = "time,Oben,Spd80mStd,Spd40m,Dir78m"
    upload = loaded(logger_file(5, 6, header=header), station="A", column="Oben = speed 80 m")
    assert mast.sensors.get(name="Oben").settings.get().std == "Spd80mStd"
    assert "left out" not in str(upload.notes)


def test_a_references_components_may_come_one_by_one(mast):
    mast.latitude, mast.longitude = 33.02, 56.98
    mast.save()
    said = []
    for name in ("era5_split_u.nc", "era5_split_v.nc"):
        options = ReadingOptions(station="A", holds="reference")
        said.append(ingest.load_now(CASES / "data/loggers" / name, options))
    assert ["one component" in str(upload.warnings) for upload in said] == [True, False]
    found = Assessor(mast).reference
    assert (found.height, found.position) == (100, (33, 57))
    assert np.isfinite(found.record.speed).sum() == 168
