"""Files as other offices and programs write them."""

import io
import re
import zipfile

import pytest
from django.utils import translation

from stations.readers.places import read_places
from tests.stations.readers.outcome import KNOT
from windsite.core.messages import Refusal
from windsite.core.translation import translated

T = "2024-03-18 15:00"  # 28 Esfand 1402, and the 78th day of 2024
MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
TWELVE = ",1,2,3,4,5,6,7,8,9,10,11,12"


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(f"{name}.csv", text)
    return content.getvalue()


@pytest.mark.parametrize(
    ("text", "speed"),
    [
        (f"time;Wind speed at 10 m height (m/s);Direction at 10 m height\n{T};10;90", 10),
        (f"زمان;سرعت باد در ارتفاع ۱۰ متری (نات);جهتباد\n{T};10;90", 10 * KNOT),
        (f"time;10 min wind speed (m/s);Direction [990=variable]\n{T};10;90", 10),
        (f"time;speed (nautical miles per hour);dir (rad)\n{T};10;1.5707963", 10 * KNOT),
        (f"time;speed (10^-1 m/s);vane\n{T};10;90", 1),
        (f"time;temp;unit;speed;unit;dir\n{T};20;C;10;0.1 m/s;90", 1),
        (f";kt;deg\ntime;speed;dir\n{T};10;90", 10 * KNOT),
        (f'"time,speed (m/s),dir"\n"{T},10,90"', 10),
        (f'time,speed (m/s),dir\n="{T}",="10",="90"', 10),
    ],
)
def test_the_wind_is_found(load, text, speed):
    got = load(text + "\n")
    assert (got.times, got["speed"], got["direction"]) == ([T], [speed], [90])


@pytest.mark.parametrize(
    "name",
    [
        "FXX",
        "MXSPD",
        "wpgt",
        "Strongest wind",
        "ماکسیمم سرعت باد",
        "حد اکثر سرعت باد",
        "سرعت باد شدید",
        "Windböe",
        "eastward_wind",
        "uwnd",
        "WSmin",
        "lull",
    ],
)
def test_peaks_and_components_are_not_the_speed(load, name):
    with pytest.raises(Refusal, match=r"no (column of )?wind speed"):
        load(f"time,{name} (m/s)\n{T},10\n")


@pytest.mark.parametrize("unit", ["0.01 m/s", "1/100 m/s", "10*m/s", "m/s/10", "cm s-1"])
def test_other_scales_are_refused(load, unit):
    with pytest.raises(Refusal, match="scale"):
        load(f"time,speed ({unit})\n{T},10\n", unit="m/s")


def test_an_option_does_not_overrule_a_titles_unit(load):
    with pytest.raises(Refusal, match="speeds in kt"):
        load(f"Wind speed in knots\ntime,speed\n{T},10\n", unit="m/s")


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("Y;M;D;H", "2024;3;18;15"),
        ("DD;MM;YYYY;HH", "18;03;2024;15"),
        ("year;doy;hhmm", "2024;78;1500"),
        ("obs_year;obs_month;obs_day;obs_hour", "2024;3;18;15"),
        ("date;time;AM/PM", "2024-03-18;03:00;PM"),
        ("date;hour (UTC+3:30);mm", "2024-03-18;18;30"),
        ("time", "Mon Mar 18 15:00:00 2024"),
        ("time;offset", "2024-03-18 18:30;+03:30"),
        ("Iran Standard Time", "2024-03-18 18:30"),
        ("تاریخ;ساعت", "دوشنبه ۲۸ اسفند ماه ۱۴۰۲;۳:۰۰ عصر"),
        ("تاریخ میلادی;تاریخ شمسی;ساعت", "03/18/2024;1402/12/28;15"),
        ("Hourly data (UTC+3:30)\ntime", "2024-03-18 18:30"),
        ("منطقه زمانی: تهران\ntime", "2024-03-18 18:30"),
        ("latitude;longitude;timezone\n40.4;-3.5;GMT\n\ntime", T),
    ],
)
def test_the_time_is_found(load, names, cells):
    assert load(f"{names};speed (m/s)\n{cells};5\n").times == [T]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"time (JST),speed_ms\n{T},5", "--timezone"),
        ("jalali date,time,speed_ms\n02/12/28,15:00,5", "Jalali or Gregorian"),
        ("year,month,hour,speed_ms\n2005,1,3,5", "no day"),
        (f"Prevailing wind direction\nyear,{MONTHS}\n2005{TWELVE}", "mean wind speeds"),
        (f"Number of days with wind over 9 m/s\nyear,{MONTHS}\n2005{TWELVE}", "mean wind speeds"),
        (f"Wind (m/s)\nyear,{MONTHS[36:]},{MONTHS[:35]}\n2005{TWELVE}", "two years"),
        ("speed (m/s),frequency (%)\n1,10\n2,50\n3,90\n4,100", "add up"),
        ("Maximum gusts\nspeed (m/s),count\n1,10\n2,90", "gusts or maxima"),
        ("speed (m/s),N,E,S,W\n0-2,1,2,3,4", "each direction"),
    ],
)
def test_what_would_be_misread_is_refused(load, text, cause):
    with pytest.raises(Refusal, match=cause):
        load(text + "\n", unit="m/s")


def test_a_water_year_runs_into_the_next(load):
    got = load(f"Wind (m/s)\nyear,{MONTHS[36:]},{MONTHS[:35]}\n2005-06{TWELVE}\n")
    assert [time[:7] for time in got.times[2:4]] == ["2005-12", "2006-01"]


def test_numbered_months_with_rows_of_means_below(load):
    got = load(f"Wind (m/s)\nyear{TWELVE}\n2005{TWELVE}\n2005-2010{TWELVE}\nMax{TWELVE}\n")
    assert (got["speed"], got.rejects) == (list(range(1, 13)), [])


@pytest.mark.parametrize(
    "text",
    [
        "speed (m/s),N,E,S,W,Total\n0-2,1,2,3,4,10\n2-4,9,1,40,40,90",
        "Vmin (m/s),Vmax (m/s),no. of obs\n0,2,10\n2,4,90",
        "class (m/s),midpoint (m/s),number\n0 الی 2,1,10\n2 الی 4,3,90",
    ],
)
def test_frequency_tables(load, text):
    table = load(text + "\n").file.frequencies
    assert (table.speeds, table.counts) == ([1, 3], [10, 90])


def test_a_row_with_no_time_is_a_counted_reject(load):
    header = "Station,Date,UTC time,Pressure/ Geopot.,Wind dir,Wins speed (Km/h)\n"
    got = load(header + "".join(f"ZABOL,18/03/2024,{h},-,330º,36\n" for h in ("15Z", "", "-")))
    assert (got.times, [reject.line for reject in got.rejects]) == ([T], [3, 4])


def test_a_synop_heading_may_wrap(load):
    assert load("AAXX\n18151\n40829 32960 03308 10120=\n", month="2024-03").times == [T]


@pytest.mark.parametrize("bad", [f"time,speed\n{T},5\n", f"time,speed_ms\n{T},fast\n"])
def test_a_refusal_names_the_packed_file(load, bad):
    with pytest.raises(Refusal, match=r"^b\.csv: ") as refusal:
        load(zipped(a=f"time,speed_ms\n{T},5\n", b=bad), "wind.zip")
    with translation.override("fa"):
        assert re.match("b.csv: [\u0600-\u06ff]", translated(refusal.value.message))


def test_a_summary_beside_the_readings_is_passed_over(load):
    got = load(zipped(a=f"time,speed_ms\n{T},5\n", b="month,mean speed\nMarch,4\n"), "wind.zip")
    assert got["speed"] == [5] and "passed over: b.csv" in got.notes


@pytest.mark.parametrize(
    "text",
    [
        "WMO Station ID,Station,Lat (°S),Long (°W),Altitude (meters)\n84628,Lima,12.5,77.25,12",
        "id,wmo,name,lat,N/S,lon,E/W,elev\n1,84628,Lima,12.5,S,77.25,W,12",
        "station,name,lat (dd.mm),lon (dd.mm),elev\n84628,Lima,-12.30,-77.15,12",
        "code,name,latitude,,longitude,,elev\n84628,Lima,-12,30,-77,15,12",
        "code,name,lat,,lon,,elev\n,,deg,min,deg,min,(ft)\n84628,Lima,-12,30,-77,15,39.37",
        'code,name,coordinates,elev\n84628,Lima,"-12.5, -77.25",12',
        "کد سینوپتیک,نام لاتین,عرض جغرافیائی,طول جغرافیائی,ارتفاع\n84628,Lima,-12/5,-77/25,12",
    ],
)
def test_station_lists(tmp_path, text):
    path = tmp_path / "stations.csv"
    path.write_text(text, encoding="utf-8")
    (station,) = read_places(path).stations
    assert (station.code, station.aliases) == ("84628", [])
    assert station.fields == {
        "name": "Lima",
        "latitude": -12.5,
        "longitude": -77.25,
        "elevation": 12,
    }
