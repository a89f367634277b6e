"""The anemometer's height, and telling speeds apart by it, by a second row or by position."""

import pytest

from tests.stations.readers.outcome import KNOT
from windsite.core.messages import Refusal

T, U = "2024-03-13 00:00", "2024-03-13 01:00"


@pytest.mark.parametrize(
    ("name", "height"),
    [
        ("Ch1_Anem_80.00m_S_Avg_m/s", 80),
        ("Speed_40m_S (m/s)", 40),
        ("WS80mS (m/s)", 80),
        ("wind speed at 33 ft (m/s)", 10.06),
        ("Spd164ftN (m/s)", 49.99),
        ("10-m wind speed (m/s)", 10),
        ("سرعت باد در ارتفاع ۴۰ متر (m/s)", 40),
        ("WS_80_avg (m/s)", 80),
        ("WS_2 (m/s)", None),
        ("speed_m_s", None),
        ("10 min wind speed (m/s)", None),
    ],
)
def test_in_the_columns_name(load, name, height):
    got = load(f"time,{name}\n{T},5\n")
    assert (got.file.height, got["speed"]) == (height, [5])


def test_a_south_boom_is_no_unit(load):
    assert load(f"time,Anem_80.00m_S_Avg_speed_kt\n{T},10\n")["speed"] == [10 * KNOT]
    with pytest.raises(Refusal, match="does not state the unit"):
        load(f"time,speed_80m_S\n{T},10\n")


@pytest.mark.parametrize(
    ("title", "height"),
    [
        ("Anemometer height: 40 m", 40),
        ("# Anemometer height (ft),100", 30.48),
        ("Measurement height = 80m", 80),
        ("Height above ground: 60", 60),
        ("Elevation: 120 m; sensor height: 2.5 m", 2.5),
        ("Elevation: 120 m\nHeight: 30 m", 30),
        ("Temperature at 2 m; wind speed at 50 metres", 50),
        ("ارتفاع بادسنج: ۴۰ متر", 40),
        ("Site,Anemometer height (m),Elevation\nRidge,45,120", 45),
        ('# Units: time in UTC, speed in m/s\n# {"height": "80"}', 80),
        ("Height: 39 m", None),
        ("Station height: 120 m", None),
        ("Temperature sensor height: 2 m", None),
        ("Wind direction at 58 m", None),
        ("Wind farm at 120 m above sea level", None),
    ],
)
def test_in_the_lines_above(load, title, height):
    assert load(f"{title}\ntime,speed (m/s),direction\n" + f"{T},5,90\n" * 3).file.height == height


@pytest.mark.parametrize(
    "header",
    [
        "time,speed,direction,speed,direction\n,m/s,deg,m/s,deg\nheight (m),40,38,80,78",
        "time,speed,direction,speed,direction\nHeight [ft],131.2,125,262.5,256\n,m/s,deg,m/s,deg",
        "time,speed (m/s),direction,speed (m/s),direction\n,40 m,40 m,80 m,80 m",
        ",40 m,,80 m,\ntime,speed (m/s),direction,speed (m/s),direction",
        "Height,40,40,80,80\ntime,speed (m/s),direction,speed (m/s),direction",
    ],
)
def test_a_row_of_heights_tells_columns_apart(load, header):
    text = f"{header}\n{T},4,100,8,200\n"
    got = load(text, anemometer_height=80)
    assert (got["speed"], got["direction"], got.rejects) == ([8], [200], [])
    with pytest.raises(Refusal, match=r"several heights.*--anemometer-height"):
        load(text)


def test_a_row_of_names_or_a_position_tells_columns_apart(load):
    table = f"time,speed (m/s),direction,speed (m/s),direction\n{T},4,100,8,200\n"
    with pytest.raises(Refusal, match=r"\(#2\), speed \(m/s\) \(#4\).*number"):
        load(table)
    for choice in ("4", "#4", "speed (m/s) (#4)"):
        got = load(table, speed_column=choice)
        assert (got["speed"], got["direction"]) == ([8], [200])
    got = load(f",Roof,,Tower,\n{table}", speed_column="Tower speed", direction_column="5")
    assert (got["speed"], got["direction"]) == ([8], [200])


def test_a_given_height_that_contradicts_the_file_is_noted(load):
    got = load(f"time,speed 80 m (m/s)\n{T},5\n", anemometer_height=60)
    assert got.file.height == 60
    assert "at 80 m, but 60 m was given" in got.notes


@pytest.mark.parametrize(
    "rival", ["Ch401_Min", "WS_80_min", "WS_10_Min", "Ux", "w", "wind_u", "max"]
)
def test_no_minimum_gust_or_component_is_a_rival(load, rival):
    assert load(f"time,{rival} (m/s),WS_Avg (m/s)\n{T},1,5\n")["speed"] == [5]


@pytest.mark.parametrize("in_blocks", [False, True])
def test_rows_stacked_by_height(load, in_blocks):
    rows = [f"{T},10,3,90", f"{T},50,5,100", f"{U},10,4,110", f"{U},50,6,120"]
    rows = sorted(rows, key=lambda row: row.split(",")[1]) if in_blocks else rows
    text = "\n".join(["time,height,speed (m/s),direction", *rows])
    got = load(text, anemometer_height=50)
    assert (got["speed"], got["direction"], got.file.height) == ([5, 6], [100, 120], 50)
    with pytest.raises(Refusal, match="several heights: 10 m, 50 m"):
        load(text)


def test_a_stacked_row_with_no_label_is_no_speed(load):
    got = load(f"time,element,value (m/s)\n{T},wind speed,5\n{T},gust,9\n{U},,11\n")
    assert (got["speed"], "does not say which" in str(got.rejects[0].reason)) == ([5], True)


def test_a_column_of_elevations_or_cloud_heights_is_no_anemometers(load):
    got = load(f"station,time,height,speed (m/s)\nA,{T},12,3\nB,{T},150,5\n")
    assert (got["speed"], got.file.height) == ([3, 5], None)
    got = load(f"time,height,speed (m/s)\n{T},5,3\n{U},9,5\n")
    assert (got["speed"], got.file.height) == ([3, 5], None)


def test_rows_stacked_by_quantity(load):
    series = {
        "T2M": ("C", 20, 21),
        "WD50M": ("deg", 100, 110),
        "WS50M_MAX": ("kt", 30, 31),
        "WS50M": ("kt", 15, 16),
        "WS10M": ("kt", 9, 8),
    }
    rows = (
        f"{time},{name},{value},{unit}"
        for name, (unit, *values) in series.items()
        for time, value in zip((T, U), values, strict=True)
    )
    text = "\n".join(["time,parameter,value,unit", *rows])
    for options in ({"anemometer_height": 50}, {"speed_column": "ws50m"}):
        got = load(text, **options)
        assert got["speed"] == [15 * KNOT, 16 * KNOT]
        assert (got["direction"], got.file.height, got.rejects) == ([100, 110], 50, [])
    with pytest.raises(Refusal, match="WS50M, WS10M") as refused:
        load(text)
    assert "MAX" not in str(refused.value)


@pytest.mark.parametrize(
    ("names", "height"),
    [
        ("u10,v10", 10),
        ("U50M,V50M", 50),
        ("u (m/s),v (m/s)", None),
        ("eastward_wind (m s-1),northward_wind (m s-1)", None),
        ("100m_u_component_of_wind (m/s),100m_v_component_of_wind (m/s)", 100),
    ],
)
def test_components(load, names, height):
    rows = ["0,-5", "-3,0", "3,4", "0,0", "-9999,-9999", "-1,x1"]
    got = load(f"time,{names}\n" + "".join(f"2024-03-13 0{n}:00,{r}\n" for n, r in enumerate(rows)))
    assert got["speed"] == [5, 3, 5, 0, None]
    assert got["direction"] == [0, 90, 216.9, None, None]
    assert (got.file.height, len(got.rejects)) == (height, 1)


def test_components_at_two_heights_and_in_kelvin(load):
    text = f"valid_time,u10,v10,u100,v100,t2m\n{T},3,4,6,8,291.35\n"
    got = load(text, anemometer_height=100)
    assert (got["speed"], got["temperature"]) == ([10], [18.2])
    with pytest.raises(Refusal, match="components at several heights"):
        load(text)
