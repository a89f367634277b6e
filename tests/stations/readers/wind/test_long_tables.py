"""What is settled from the start of a table must not be taken on trust for the rest."""

import datetime as dt

import pytest

from stations.readers.files import sources
from windsite.core.messages import Refusal

TIMES = [dt.datetime(2024, 1, 1) + dt.timedelta(hours=3 * n) for n in range(800)]
CHANGE = 640  # 21 March, well past the head and the first blocks


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(sources, "BLOCK_CHARACTERS", 3000)


def table(header, early, late, between=""):
    """Rows from two templates, in which t is the time and n counts from 1 to 36."""
    rows = [
        (early if row < CHANGE else late).format(t=time, n=row % 36 + 1, hour=time.hour)
        for row, time in enumerate(TIMES)
    ]
    return "\n".join([header, *rows[:CHANGE], between, *rows[CHANGE:]]) + "\n"


@pytest.mark.parametrize("zone", ["Asia/Tehran", "+03:30", "+0330", "3.5", "12600", "IRST"])
def test_a_column_of_zones_is_read_row_by_row(load, zone):
    got = load(table("time,tz,speed (m/s)", "{t},UTC,5", "{t}," + zone + ",5"))
    assert got.times[CHANGE - 1 : CHANGE + 1] == ["2024-03-20 21:00", "2024-03-20 20:30"]


def test_a_station_column_may_start_empty(load):
    got = load(table("station,time,speed (m/s)", ",{t},5", "40829,{t},5"))
    assert list(got.rows.station) == [""] * CHANGE + ["40829"] * (800 - CHANGE)


def test_gusts_stacked_far_down_are_not_read_as_speeds(load):
    got = load(table("time,element,value (m/s)", "{t},wind speed,5", "{t},gust,9"))
    assert got["speed"] == [5] * CHANGE


def test_the_decimal_mark_may_change(load):
    assert load(table("time;speed (m/s)", "{t};5.5", "{t};{n},125")).rows.speed.max() == 36.125


def test_times_that_stop_giving_their_offset_get_the_note(load):
    assert "UTC was assumed" in load(table("time,speed (m/s)", "{t}+03:30,5", "{t},5")).notes


@pytest.mark.parametrize(
    ("header", "early", "late", "cause"),
    [
        ("time,speed_ms", "{t:%d/%m/%Y %H:%M},5", "{t:%m/%d/%Y %H:%M},5", "day first and some"),
        ("time,speed_ms", "{t},5", "{t:%m/%d/%Y %H:%M},5", "--date-order mdy"),
        ("date,time,speed_ms", "{t:%Y-%m-%d,%H%M},5", "{t:%Y-%m-%d},{hour},5", "some as 1500"),
        ("time,speed_ms,dir", "{t},5,{n}", "{t},5,{n}0", "tens of degrees"),
        ("time,tz,speed_ms", "{t},UTC,5", "{t},local,5", "“local” is not a known time zone"),
    ],
)
def test_a_change_far_down_is_refused(load, header, early, late, cause):
    with pytest.raises(Refusal, match=cause):
        load(table(header, early, late))


@pytest.mark.parametrize("remark", ["Speeds from here are in knots", "# Time Zone -> Asia/Tehran"])
def test_a_remark_that_changes_the_unit_or_zone_is_refused(load, remark):
    with pytest.raises(Refusal, match=r"Line 642.*another unit or time zone"):
        load(table("time,speed (m/s)", "{t},5", "{t},5", remark))


@pytest.mark.parametrize("remark", ["Calm is under 1 knot", "Printed 10:00 IRST", "Times are UTC"])
def test_other_remarks_are_passed_over(load, remark):
    assert len(load(table("time,speed (m/s)", "{t},5", "{t},5", remark)).rows) == 800


def test_stations_under_an_unknown_heading_are_not_mixed(load):
    rows = [f"{site},{time},{site}\n" for site in (3, 8) for time in TIMES[:400]]
    with pytest.raises(Refusal, match="several different speeds"):
        load("key,time,speed (m/s)\n" + "".join(rows))
    assert len(load("station,time,speed (m/s)\n" + "".join(rows)).rows) == 800
