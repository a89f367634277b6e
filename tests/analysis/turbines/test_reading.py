import gzip

import openpyxl
import pytest

from analysis.turbines.reading import parse_curve, read_curve
from tests.analysis.turbines.curves import PLAIN, POWER, SPEEDS, wtg
from windsite.core.messages import Refusal


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "curve").write_bytes(content)
        return tmp_path / "curve"

    return save


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.replace("kW", "K W"),
        f"Rated power,1650\n{PLAIN}------",
        "3 0\n4 28.5\n8.5 900\n13 1650\n25 1650",
        "3, 0\r\n4, 28.5\r\n\r\n8.5, 900\r\n13, 1650\r\n25, 1650",
        "Model 82\nv;P\nm/s;W\n3;0\n4;28500\n8,5;900000\n13;1650000\n25;1650000",
        "power_MW,wind_speed\n0,3\n0.0285,4\n0.9,8.5\n1.65,13\n1.65,25",
        "speed km/h,kW\n10.8,0\n14.4,28.5\n30.6,900\n46.8,1650\n90,1650",
        "speed\tpower\n3\t-1.2\n4\t28.5\n8.5\t900\n13\t1,650\n25\t1,650",
        "سرعت باد;توان (کیلووات)\n۳;۰\n۴;۲۸٫۵\n۸٫۵;۹۰۰\n۱۳;۱۶۵۰\n۲۵;۱۶۵۰",
        PLAIN.replace("\n", ",Thrust [kN],Power coefficient\n", 1).replace("0\n", "0,9,0.4\n"),
        PLAIN.replace("Power (kW)", "kW at 1.225,kW at 1.0").replace("0\n", "0,7\n"),
    ],
)
def test_a_table_gives_the_same_curve_however_it_is_written(text):
    draft = parse_curve(text)
    assert (draft.speeds, draft.power, draft.cut_in, draft.cut_out) == (SPEEDS, POWER, 3, 25)


@pytest.mark.parametrize("mark", ",.")
def test_thousands_among_whole_numbers(mark):
    draft = parse_curve(f"4;28\n8;758\n9;1{mark}017\n13;1{mark}650")
    assert draft.power == (28, 758, 1017, 1650)


@pytest.mark.parametrize(
    "content", [PLAIN.encode("utf-16"), PLAIN.encode("utf-8-sig"), gzip.compress(PLAIN.encode())]
)
def test_encodings_and_packing(saved, content):
    assert read_curve(saved(content)).power == POWER


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [("Wind speed", "Power [kW]"), *zip(SPEEDS, POWER, strict=True)]:
        book.active.append([None, *row])
    book.save(tmp_path / "curve.xlsx")
    assert read_curve(tmp_path / "curve.xlsx").power == POWER


def test_only_what_the_points_show_is_filled_in():
    measured = parse_curve("0 0\n4 28\n8 758\n13 1650\n17 1650")
    assert (measured.cut_in, measured.cut_out, measured.rated_power) == (4, None, None)
    stopped = parse_curve("m/s,kW\n4,28\n8,758\n13,1650\n17,1650\n18,0")
    assert (stopped.cut_out, stopped.rated_power) == (17, 1650)


def test_a_wtg_file_is_read_at_standard_density(saved):
    draft = read_curve(saved(wtg(1.0, 1.225, 1.25).encode("utf-16")))
    assert (draft.speeds, draft.power, draft.cut_in, draft.cut_out) == (SPEEDS, POWER, 3.5, 20)
    assert (draft.name, draft.hub_height, draft.rotor_diameter) == ("Test 1650", 78, 82)


def test_a_curve_for_thin_air_needs_less_wind_in_standard_air():
    assert parse_curve(wtg(1.225 * 0.9**3)).speeds[1] == pytest.approx(3.6)


@pytest.mark.parametrize(
    ("name", "figures", "at_5"),
    [
        ("Bonus_1_MW", (1000, 50, 4, 25), 69.3),
        ("NEG-Micon-2750", (2750, 70, 4, 25), 185),
        ("Vestas_V112-3.0_MW", (3075, 84, 3, 25), 302),
    ],
)
def test_manufacturers_files(shared, name, figures, at_5):
    draft = read_curve(shared / f"data/atlas/turbines/wtg/{name}.wtg")
    assert (draft.rated_power, draft.hub_height, draft.cut_in, draft.cut_out) == figures
    assert draft.power[draft.speeds.index(5)] == at_5


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "No power curve"),
        ("speed,power\n", "No power curve"),
        (PLAIN.replace("900", "9OO"), "Line 4 .* not a wind speed and a power"),
        ("3,O\n4,28\n8,758\n13,1650\n25,1650", "Line 1"),
        (PLAIN.replace("\n3,", "\nn/a,"), "Line 2"),
        (PLAIN.replace("900", ""), "Line 4"),
        ("1,3,0\n2,4,28\n3,8,758\n4,13,1650", "which columns"),
        (PLAIN.replace("(kW)", "at 1.06 kg/m3"), "air density of 1.225"),
        (PLAIN.replace("(kW)", "coefficient"), "which columns"),
        ("".join(f"{i / 100},{i}\n" for i in range(3000)), "4 to 1000 points"),
        ("1,1\n" * 600_000, "at most 2 MB"),
        (wtg(1.225)[:-30], "well-formed"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "well-formed"),
        (wtg(), "no performance table"),
        (wtg(0), "air density of 0"),
        (wtg(1.225).replace("PowerOutput", "Power"), "no number for PowerOutput"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_not_a_curve_is_refused(text, reason):
    with pytest.raises(Refusal, match=reason):
        parse_curve(text)
