"""Raw SYNOP and METAR."""

import pytest
from metar.Metar import Metar
from pymetdecoder.synop import SYNOP

from tests.stations.readers.outcome import KNOT, read_all
from tests.stations.readers.samples import metars
from windsite.core.messages import Refusal


@pytest.mark.filterwarnings("ignore")
def test_synop_agrees_with_pymetdecoder(shared):
    path = shared / "data/formats/synop/gts_bulletin_SMRO01_20220321_1200.txt"
    reports = path.read_text().partition("AAXX 21121")[2].split("=")[:-1]
    for report, row in zip(reports, read_all(path).rows.itertuples(), strict=True):
        other = SYNOP().decode(" ".join(["AAXX 21121", *report.split()[:7]]))
        assert row.station == other["station_id"]["value"]
        assert row.speed == other["surface_wind"]["speed"]["value"]
        assert row.direction == other["surface_wind"]["direction"]["value"]
        assert row.temperature == other["air_temperature"]["value"]
        assert row.pressure == other["station_pressure"]["value"]


@pytest.mark.filterwarnings("ignore")
def test_metar_agrees_with_python_metar(shared):
    path = shared / "data/formats/metar/gts_collective_SAUS80.txt"
    reports = path.read_text().partition("METAR")[2].split("=")[:-1]
    others = [Metar(" ".join(r.partition("RMK")[0].split()), 12, 2019) for r in reports]
    got = read_all(path, month="2019-12")
    assert got.times == [f"{other.time:%Y-%m-%d %H:%M}" for other in others]
    assert got["speed"] == [o.wind_speed and o.wind_speed.value("KT") * KNOT for o in others]
    assert got["gust"] == [o.wind_gust and o.wind_gust.value("KT") * KNOT for o in others]
    assert got["direction"] == [(o.wind_dir and o.wind_dir.value()) or None for o in others]
    assert got["temperature"] == [other.temp.value() for other in others]


def test_synop_winds(load):
    got = load(
        "ZCZC 123\nSMIR01 OIII 040600\nAAXX 04064\n"
        "40700 32960 03210 11012 21050 39561=\n40701 32960 00000=\n40702 32960 09902=\n"
        "40703 32960 03299 00105\n10215=\n40704 32960 0//// 10215=\n40705 NIL=\n40706 32960 032=\n"
        "NNNN\nSMVD01 KWBC 040600\nBBXX\nSHIP 04064 99123 10456 32960 03250=\n"
        "AAXX 04061 40707 32960 03210 10215 30132=\nAAXX 0406/ 40708 32960 03210=",
        month="2024-03",
    )
    assert got["speed"] == [10 * KNOT, 0, 2 * KNOT, 105 * KNOT, None, None, 10]
    assert got["direction"] == [320, None, None, 320, None, None, 320]
    assert got["temperature"] == [-1.2, None, None, 21.5, 21.5, None, 21.5]
    assert got["pressure"] == [956.1, None, None, None, None, None, 1013.2]
    assert set(got.times) == {"2024-03-04 06:00"} and got.rows.variable.sum() == 1
    assert [(reject.line, reject.station) for reject in got.rejects] == [
        (11, "40706"),
        (17, "40708"),
    ]


@pytest.mark.parametrize(
    "start",
    [
        "WMOIND,YEAR,MONTH,DAY,HOUR,MIN,REPORT\n40829,2024,03,04,06,00,",
        "40829\t2024\t3\t4\t6\t0\t",
        "########\n# SYNOPS from 40829, Zabol (Iran)\n########\n202403040600 ",
    ],
)
def test_synop_with_an_archives_date(load, start):
    got = load(f"{start}AAXX 04061 40829 32960 03210\n      10215==\n")
    assert (got.times, got["speed"], got["temperature"]) == (["2024-03-04 06:00"], [10], [21.5])


def test_metar_winds(load):
    got = load(
        "METAR OIZB 040600Z 32010G20KT 9999 21/M02 Q1013 TEMPO 33030KT\n"
        "SPECI COR OIZB 040610Z AUTO VRB02MPS\nOIZB 040620Z 320100KMH\nOIZB 040630Z /////KT 9999\n"
        "OIZB 040640Z 9999 RMK WIND 1100FT 07008KT\nOIZB 040650Z NIL\nOIZB 040700Z 3210KT\n"
        "OIZB 040710Z 32010 9999\nOIZB 0407Z 32010KT\n"
        "TAF OIZB 040500Z 0406/0512 32030KT\nOIZB 040500Z 0406/0512 32030KT\n",
        month="2024-03",
    )
    assert got["speed"] == [10 * KNOT, 2, 100 / 3.6, None, None, None]
    assert [reject.line for reject in got.rejects] == [7, 8, 9]


@pytest.mark.parametrize(
    "start",
    [
        "2024/03/01 00:00\n",
        "202402292350 METAR ",
        "OIZB,2024,02,29,23,50,METAR ",
        "station,valid,metar\nOIZB,2024-02-29 23:50,",
    ],
)
def test_metar_with_an_archives_date(load, start):
    assert load(f"{start}OIZB 292350Z 32010KT 9999\n").times == ["2024-02-29 23:50"]


@pytest.mark.parametrize(
    ("days", "name", "dates"),
    [
        ([29, 1, 2, 15, 31, 1], "OIZB_2024-03.txt", "02-29 03-01 03-02 03-15 03-31 04-01"),
        ([1, 31, 20, 2], "202403.txt", "04-01 03-31 03-20 03-02"),
        ([31], "SAIR_20240401_0000.txt", "03-31"),
    ],
)
def test_the_month_may_come_from_the_name_and_turn_at_either_end(load, days, name, dates):
    assert load(metars(*days), name).times == [f"2024-{date} 06:00" for date in dates.split()]


@pytest.mark.parametrize(
    ("days", "name", "month", "cause"),
    [
        ([4], "metar.txt", None, "--month"),
        ([4], "downloaded_20240620.txt", None, "--month"),
        ([4], "metar.txt", "March", "not a month"),
        ([1, 15, 30, 1, 15, 30], "metar.txt", "2024-03", "several months"),
    ],
)
def test_the_month_is_not_guessed(load, days, name, month, cause):
    with pytest.raises(Refusal, match=cause):
        load(metars(*days), name, month=month)
