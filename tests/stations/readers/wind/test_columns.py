"""Which column is the wind, in what unit, and what its cells say."""

import pytest

from tests.stations.readers.outcome import KNOT
from windsite.core.messages import Refusal

T0, T1, T2 = "2024-03-14 00:00", "2024-03-14 03:00", "2024-03-14 06:00"
UNITS = {
    1: "speed_ms|Wind Speed (m/s)|WS [m s-1]|ws_mps|wind_speed_m_s|WindSpeedMS|wind (m/sec)"
    "|ff m.s-1|سرعت باد (متر بر ثانیه)|سرعت باد m/s|سرعت (متر/ثانیه)|Speed, metres per second"
    "|WIND_SPEED_MS|wind_speed_10m (m/s)|Wind speed (m s⁻¹)|windspeedms|V (m/s)|mean wind (m/s)",
    KNOT: "speed kt|Speed [knots]|wind_kts|SpeedKts|ff (kn)|سرعت باد (نات)|سرعت باد (گره)|wspd_kt"
    "|WINDSPEEDKNOTS|sknt (kt)",
    1 / 3.6: "speed (km/h)|windspeed_kmh|Wind km/hr|ws_kph|speed kmph|wind_speed_km_h|ffkmh"
    "|سرعت باد (كيلومتر در ساعت)|Wind Spd (km/h)|WindSpeedKMH",
    0.44704: "Wind (mph)|WindSpeedMPH|speed miles per hour|windspeedmph",
    0.1: "speed (0.1 m/s)|wind speed (tenths of m/s)",
}


@pytest.mark.parametrize(
    ("name", "size"), [(name, size) for size, names in UNITS.items() for name in names.split("|")]
)
def test_a_unit_is_read_however_the_header_states_it(load, name, size):
    assert load(f"time;{name}\n{T0};0\n{T1};10\n")["speed"] == [0, 10 * size]


@pytest.mark.parametrize(
    "text",
    [
        f"time,speed\n,kt\n{T1},10\n",
        f"time,speed\nUTC,[kt]\n{T1},10\n",
        f"Wind speeds in knots\n\ntime,speed\n{T1},10\n",
        f"time,speed\n{T1},10 kt\n",
        f"time,speed,unit\n{T1},10,knots\n",
    ],
)
def test_a_unit_may_stand_elsewhere(load, text):
    assert load(text)["speed"] == [10 * KNOT]


def test_a_column_of_units_may_change_far_down(load):
    rows = [
        f"2024-03-14 {n // 60:02}:{n % 60:02},10,{'m/s' if n < 400 else 'kt'}" for n in range(401)
    ]
    assert load("\n".join(["time,speed,unit", *rows]))["speed"] == [10] * 400 + [10 * KNOT]


@pytest.mark.parametrize(
    "other",
    [
        "gust (m/s)",
        "Max wind speed (m/s)",
        "ff_max",
        "wind_gust_speed",
        "Hi Speed",
        "WS_ms_Max",
        "maxspeed (m/s)",
        "حداکثر سرعت باد (m/s)",
        "سرعت تندباد",
        "Peak wind (m/s)",
        "speed std (m/s)",
        "min speed (m/s)",
        "u wind (m/s)",
        "wind chill",
        "speed quality",
        "WINDMAX (m/s)",
        "wind_speed_flag",
    ],
)
def test_gusts_and_statistics_are_never_the_speed(load, other):
    assert load(f"time,{other},speed (m/s)\n{T1},20,5\n")["speed"] == [5]
    with pytest.raises(Refusal, match=r"no (column of )?wind speed"):
        load(f"time,{other}\n{T1},20\n", unit="m/s")


def test_a_header_of_two_rows(load):
    got = load(f"time,Wind speed (m/s),,Temperature,\n,Max,Mean,Max,Mean\n{T1},20,5,30,25\n")
    assert (got["speed"], got["gust"], got["temperature"]) == ([5], [20], [25])
    got = load(f"time,Wind,\n,Direction,Speed (kt)\n{T1},90,10\n")
    assert (got["speed"], got["direction"]) == ([10 * KNOT], [90])
    got = load(f",Maximum wind,,Wind,\ntime,speed (m/s),dir,speed (m/s),dir\n{T1},20,10,5,90\n")
    assert (got["speed"], got["direction"]) == ([5], [90])


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (f"time,speed\n{T1},5\n", {}, "--unit"),
        (f"time,speed (kt)\n{T1},5\n", {"unit": "m/s"}, "--unit says"),
        (f"time,speed\n{T1},5\n", {"unit": "furlongs"}, "not a known unit"),
        (f"time,speed (Beaufort)\n{T1},5\n", {"unit": "m/s"}, "scale"),
        (f"Speeds in 0.1 m/s\ntime,speed\n{T1},50\n", {}, "tenths"),
        (f"time,ws10 (m/s),ws40 (m/s)\n{T1},5,6\n", {}, "--speed-column"),
        (f"time,speed (m/s)\n{T1},5\n", {"speed_column": "ff"}, "No single column"),
        (f"time,speed (m/s),dir a,dir b\n{T1},5,10,20\n", {}, "--direction-column"),
        (f"time,speed (m/s)\n{T0},5\ntime,speed (kt)\n{T1},5\n", {}, "Line 3"),
        (f"time,speed\nUTC,m/s\n{T0},5\ntime,speed\nUTC,kt\n{T1},5\n", {}, "Line 5"),
        (f"Wind in m/s\ntime,speed\n{T0},5\nWind in knots\n{T1},5\n", {}, "Line 4"),
        (f"time,ws (m/s),dir\n{T0},5,10\ntime,dir,ws (m/s)\n{T1},20,5\n", {}, "Line 3"),
        (f"Station: A\ntime,ws (m/s)\n{T0},5\nStation: B\n{T0},6\n", {}, "another station"),
        (f"{T0},5,10\n{T1},6,20\n", {}, "no row names its columns"),
        (f"حداکثر سرعت باد (m/s)\ntime,speed\n{T1},15\n", {}, "gusts or maxima"),
        (f"time,element,value (m/s)\n{T1},gust,15\n{T1},temperature,5\n", {}, "gusts or maxima"),
        ("<html><table><tr><td>speed (m/s)</td>", {}, "web page"),
        ("time,speed (m/s)\n", {}, "no rows"),
        ("", {}, "empty"),
    ],
)
def test_what_would_change_the_answer_is_not_guessed(load, text, options, cause):
    with pytest.raises(Refusal, match=cause):
        load(text, **options)


def test_a_column_of_compass_points_is_no_rival_to_the_speed(load):
    assert load(f"time,Wind,Speed\n{T1},NNE,10 mph\n")["speed"] == [4.4704]


def test_a_chosen_gust_column_brings_a_warning(load):
    got = load(f"time,gust (m/s)\n{T1},20\n", speed_column="GUST")
    assert got["speed"] == [20] and "overstate" in got.notes


@pytest.mark.parametrize(
    ("speed", "direction", "expected"),
    [
        ("5,5", "250", (5.5, 250, False)),
        ("۵/۵", "شمال غربی", (5.5, 315, False)),
        ("\u200f٥٫٥\u200e", "NNE", (5.5, 22.5, False)),
        ("5", "300º (NW)", (5, 300, False)),
        ("5", "north", (5, 360, False)),
        ("0", "0", (0, None, False)),
        ("", "calm.", (0, None, False)),
        ("آرام", "", (0, None, False)),
        ("2", "VRB", (2, None, True)),
        ("2", "متغیر", (2, None, True)),
        ("2", "990", (2, None, True)),
        ("", "Vble.", (None, None, True)),
        ("5", "999", (5, None, False)),
        ("5", "2x0", (5, None, False)),
        *(
            (code, "", (None, None, False))
            for code in [
                "-",
                "--",
                "NA",
                "n/a",
                "NaN",
                "null",
                "M",
                "MM",
                "///",
                "-999",
                "-9999",
                "999.9",
                "9999",
                "9,999",
                "99",
                "#N/A",
            ]
        ),
    ],
)
def test_cells(load, speed, direction, expected):
    got = load(f"time;speed (m/s);direction\n{T1};{speed};{direction}\n")
    assert (got["speed"], got["direction"], got["variable"]) == tuple([v] for v in expected)


def test_the_files_decimal_mark_tells_thousands_apart(load):
    assert load(f'time,speed (km/h)\n{T0},3.6\n{T1},"3,600"\n')["speed"] == [1, 1000]


def test_rejects_have_their_line_and_reason_and_the_rest_is_read(load):
    got = load(
        f"Wind at Zabol\n\nstation,time,speed (m/s)\nA,{T0},1\nA,{T1},fast\n\n"
        "A,2024-02-30 00:00,2\nstation,time,speed (m/s)\n"
        f"B,,3\nB,{T0},4,5\nB,{T1},-4\nB,{T2},6\nTotal,,12\nSource: IRIMO\n"
    )
    assert (got["line"], got["station"], got["speed"]) == ([4, 12], ["A", "B"], [1, 6])
    assert [(reject.line, reject.station, str(reject.reason)) for reject in got.rejects] == [
        (5, "A", "“fast” is not a wind speed."),
        (7, "A", "“2024-02-30 00:00” is not a date and time."),
        (9, "B", "The date or the time is missing."),
        (10, "B", "The row has more cells than the header."),
        (11, "B", "“-4” is not a wind speed."),
    ]


@pytest.mark.parametrize("code", ["40829.0", '"40,829"', "4.0829E+04", "۴۰۸۲۹", "'40829"])
def test_a_code_survives_a_spreadsheets_number_formats(load, code):
    assert load(f"station,time,speed (m/s)\n{code},{T1},5\n")["station"] == ["40829"]


def test_the_station_option_names_one_station_or_picks_one_of_many(load):
    many = f"station,time,speed (m/s)\nZabol,{T0},1\nYazd,{T0},2\n"
    assert load(f"time,speed (m/s)\n{T0},1\n", station="7")["station"] == ["7"]
    assert load(many, station="YAZD")["speed"] == [2]
    with pytest.raises(Refusal, match="Yazd, Zabol"):
        load(many, station="Ahar")


def test_temperature_and_station_pressure_are_converted(load):
    got = load(
        "time,ws (m/s),dew point temp (F),temp (F),sea level pressure,station pressure (kPa)\n"
        f"{T1},5,10,50,1013,95.6\n"
    )
    assert (got["temperature"], got["pressure"]) == ([10], [956])
