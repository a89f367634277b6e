"""A mast's files and a reference's, through the same uploads as any other."""

import numpy as np
import pytest
from pytest import approx

from analysis.assessing import Assessor
from analysis.models import ResultDetails
from analysis.packing import unpack
from stations.masts.blocks import logged_of
from stations.models import Block, Mast, Observation, ReferenceStation, Station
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
    mast.sensors.filter(name="Spd40m").update(height=41)
    second = loaded(logger_file(6, 9, 8, first=1), station="A")
    assert counted(second) == {"read": 3, "stored": 2, "replaced": 1, "already_there": 1}
    assert "replace other values" in str(second.warnings)
    assert top(mast) == [5, 6, 9, 8]
    before = version()
    undone(second)
    assert (top(mast), version() > before) == ([5, 6, 7], True)
    undone(first)
    assert top(mast) == []
    assert mast.sensors.get(name="Spd40m").height == 41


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
