import json

import pytest
from django.core.management import CommandError, call_command

from analysis.recompute import stale_stations
from stations.models import Observation, Source
from tests.stations.files import row, station, stored, text

pytestmark = pytest.mark.django_db


def test_files_are_stored_checked_and_assessed_and_a_bad_one_stops_no_other(tmp_path, capsys):
    town = station()
    good, bad = tmp_path / "good.csv", tmp_path / "bad.csv"
    good.write_text(text(row(0, 3), row(1, 200), row(2, "fast"), row(0, 3, code="Elsewhere")))
    bad.write_text("station,time,speed\nA,2020-02-01 00:00,10\n")
    with pytest.raises(CommandError, match=r"(?s)bad\.csv: .*--unit.*absent\.csv: .*opened"):
        call_command("ingest", bad, tmp_path / "absent.csv", good)
    said = capsys.readouterr().out
    assert "4 read, 2 stored, 0 already there, 0 missing, 1 rejected" in said
    for detail in (
        "1 flagged",
        "line 3: flagged: impossible speed",
        "line 4: not",
        "Elsewhere (1)",
    ):
        assert detail in said
    assert not stale_stations().exists()
    assert town.result.readings == 2

    call_command("ingest", good)
    assert "0 stored, 2 already there" in capsys.readouterr().out


def test_a_source_gives_its_options(tmp_path):
    station()
    Source.objects.create(name="mast", options={"unit": "km/h", "station": "A"})
    (tmp_path / "a.csv").write_text("time,speed\n2020-02-01 00:00,36\n")
    with pytest.raises(CommandError, match="saved: mast"):
        call_command("ingest", tmp_path / "a.csv", source="must")
    call_command("ingest", tmp_path / "a.csv", source="mast")
    assert stored("speed") == [10]


def test_a_real_record_is_stored_as_the_reference_counts_it(shared):
    name = "iran/observations/40897_konarak.csv.gz"
    expected = json.loads((shared / "data/expected.json").read_text())[name]
    call_command("load_stations", shared / "data/iran/stations.csv")
    call_command("ingest", shared / "data" / name)
    speeds = list(Observation.objects.exclude(speed=None).values_list("speed", flat=True))
    assert len(speeds) == expected["valid_speed_rows"]
    assert sum(speeds) / len(speeds) == pytest.approx(expected["mean_speed_ms"], abs=0.001)
