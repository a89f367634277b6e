import gzip
import json
from dataclasses import replace
from datetime import date, datetime

import jsonschema
import numpy as np
import pytest
from pytest import approx

from analysis.mast_files import read_mast, read_reference
from stations.readers.masts.cleaning_log import read_log
from stations.readers.masts.task43 import read_task43, write_task43
from stations.readers.types import ReadingOptions
from stations.sensors import Span
from tests.masts import mast_table
from windsite.core.messages import Refusal


@pytest.fixture
def written(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "file.csv").write_text(text, encoding=encoding)
        return tmp_path / "file.csv"

    return write


@pytest.mark.parametrize(
    ("column", "kind", "height", "bearing"),
    [
        ("Spd80mN", "speed", 80, 0),
        ("WS_60m_SW_Avg", "speed", 60, 225),
        ("Ch2_Anem_85.00m_S_Avg_m/s", "speed", 85, 180),
        ("Speed 100 ft [mph]", "speed", approx(30.48, abs=0.03), None),
        ("WS80_Avg", "speed", 80, None),
        ("سرعت باد 40 متر", "speed", 40, None),
        ("Wind speed A", "speed", None, None),
        ("Dir78mS", "direction", 78, 180),
        ("T2m", "temperature", 2, None),
        ("P2m", "pressure", 2, None),
    ],
)
def test_a_columns_name_suggests_its_sensor(written, column, kind, height, bearing):
    path = written(f"time,{column},BattMin\n2020-01-01 00:00,5,12\n2020-01-01 00:10,6,12\n")
    (one,) = read_mast([path]).description.sensors
    assert (one.kind, one.height, one.bearing) == (kind, height, bearing)


@pytest.mark.parametrize(
    ("encoding", "spelling"),
    [
        ("utf-16", {"sep": "\t"}),
        ("cp1252", {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y %H:%M"}),
        ("utf-8-sig", {"date_format": "%m/%d/%Y %I:%M %p", "lineterminator": "\r\n"}),
    ],
)
def test_another_spelling_gives_the_same_columns(written, encoding, spelling):
    table = mast_table()[-300:]
    found = read_mast([written(table.to_csv(index=False, **spelling), encoding)]).logged
    assert (found.time == table.iloc[:, 0].to_numpy()).all()
    for name in table.columns[1:]:
        assert found.columns[name] == approx(table[name].to_numpy(), abs=1e-4)


def test_a_bad_cell_costs_only_itself_and_units_are_converted(written):
    rows = ["00:00,36,3.6,x", "00:10,-9999,NAN,18", "00:20,72,7.2,36"]
    text = "\n".join(["time,Spd80m,Spd80mStd,Spd40m", *(f"2020-01-01 {row}" for row in rows)])
    found = read_mast([written(text)], ReadingOptions(unit="km/h", timezone="Asia/Tehran"))
    expected = [[10, np.nan, 20], [1, np.nan, 2], [np.nan, 5, 10]]
    assert np.allclose(list(found.logged.columns.values()), expected, equal_nan=True)
    assert (found.description.utc_offset, str(found.logged.time[0])) == (3.5, "2020-01-01T00:00:00")


@pytest.mark.parametrize("name", ["campbell_toa5_demo.csv", "windographer_demo.txt"])
def test_loggers_exports_of_the_demo_load_whole(shared, name):
    found = read_mast([shared / "data/formats/mast" / name])
    cups = {(s.height, s.bearing) for s in found.description.sensors if s.kind == "speed"}
    assert cups == {(height, boom) for height in (40, 60, 80) for boom in (0, 180)}
    assert found.logged.columns["Spd80mN"][0] == approx(8.37)


def test_nrg_files_join_on_the_loggers_clock(shared):
    found = read_mast(sorted((shared / "data/masts/nrg").iterdir()))
    assert (len(found.logged), str(found.logged.time[0])) == (850, "2022-03-17T00:00:00")
    assert found.description.utc_offset == -5
    assert found.logged.columns["Ch2_Anem_85.00m_S_Avg_m/s"] == approx(0.139)


@pytest.mark.parametrize("kind", ["nc", "csv"])
def test_era5_is_read_at_100_m_and_at_the_nearest_point(shared, kind):
    path = shared / f"data/masts/reanalysis/era5_horns_rev_1997-1999.{kind}.gz"
    record = read_reference([path], (55.49, 7.8)).record
    assert (len(record), record.speed.mean()) == (26280, approx(9.87697, rel=1e-4))
    assert record.direction[0] == approx(54.60557, abs=0.01)


def test_task_43_is_read_by_its_points_and_written_to_its_schema(shared, written):
    mast = read_task43(shared / "data/masts/demo_mast/demo_data_iea43_wra_data_model.json.gz")
    by_name = {one.name: one for one in mast.sensors}
    assert (by_name["Spd60mS"].height, by_name["Spd80mN"].bearing) == (60, 0)
    text = write_task43(mast, date(2020, 1, 1))
    schema = gzip.decompress((shared / "data/masts/iea43/schema_v1_3.json.gz").read_bytes())
    jsonschema.validate(json.loads(text), json.loads(schema))
    assert read_task43(written(text)) == replace(mast, notes=[])


@pytest.mark.parametrize("text", ["{}", "[1]", "time,speed", '{"measurement_location": [{}]}'])
def test_what_is_no_task_43_file_is_refused(written, text):
    with pytest.raises(Refusal, match="not an IEA Task 43"):
        read_task43(written(text))


def test_a_cleaning_log_is_read_whole_or_refused_by_its_line(written):
    log = "Sensor;Start;Stop;Reason\nAll;25.01.2020 06:00;26.01.2020 00:00;Icing\n"
    assert read_log(written(log)) == [
        Span("", datetime(2020, 1, 25, 6), datetime(2020, 1, 26), "Icing")
    ]
    with pytest.raises(Refusal, match="Line 3"):
        read_log(written(log + "Spd;28.01.2020 06:00;27.01.2020 00:00;\n"))


@pytest.mark.parametrize("spelt", [str.upper, str.lower, lambda name: name.replace("Std", " Std")])
def test_a_deviation_is_no_cup_however_it_is_spelt(written, spelt):
    table = mast_table()[:30].rename(columns=spelt)
    cups = read_mast([written(table.to_csv(index=False))]).description.sensors
    assert [bool(s.settings[0].std) for s in cups if s.kind == "speed"] == [True] * 6


def test_a_sensor_that_starts_with_errors_is_kept(written):
    table = mast_table()[:300].astype({"Spd80mN": object})
    table.loc[:250, "Spd80mN"] = "ERR"
    found = read_mast([written(table.to_csv(index=False))])
    assert np.isfinite(found.logged.columns["Spd80mN"]).sum() == 49
