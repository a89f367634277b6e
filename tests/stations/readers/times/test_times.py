import pytest

from windsite.core.messages import Refusal

AFTERNOON = "2025-03-14 15:30"


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        *(
            ("time", stamp)
            for stamp in [
                "2025-03-14T15:30:00.000Z",
                "2025-03-14 19:00+03:30",
                "2025-03-14T10:30-0500",
                "14/03/2025 15:30",
                "3/14/2025 3:30:00 PM",
                "14.03.2025 15:30",
                "14-Mar-2025 15:30",
                "March 14, 2025 3:30 pm",
                "Fri, 14 Mar 2025 15:30:00 GMT",
                "202503141530",
                "202503141530.0",
                "20250314T153000Z",
                "۱۴۰۳/۱۲/۲۴ ۱۵:۳۰",
                "24 اسفند 1403 15:30",
                "15:30 1403/12/24",
                "45730.645833",
                "1741966200",
                "1741966200000",
            ]
        ),
        ("date;time", "2025-03-14;15:30"),
        ("date;time", "20250314;1530"),
        ("date;time", "2025-03-14 00:00:00;1899-12-30 15:30:00"),
        ("date;time", "45730;0.645833"),
        ("date;time (UTC+03:30)", "2025-03-14;19:00"),
        ("تاریخ;ساعت به وقت تهران", "1403-12-24;19:00"),
        ("year;month;day;hour;minute", "2025;3;14;15;30"),
        ("YYYY;MM;DD;hh;mm", "2025;03;14;15;30"),
        ("سال;ماه;روز;ساعت", "1403;اسفند;24;15:30"),
        ("local time;time (UTC)", "2025-03-14 19:00;2025-03-14 15:30"),
        ("time;time zone", "2025-03-14 19:00;Asia/Tehran"),
    ],
)
def test_one_instant_in_many_spellings(load, names, cells):
    assert load(f"{names};speed (m/s)\n{cells};5\n").times == [AFTERNOON]


def table(*stamps, name="time"):
    return "".join(f"{cell};{'speed (m/s)' if cell is name else 5}\n" for cell in (name, *stamps))


def test_hour_24_ends_the_day_and_esfand_1403_has_30_days(load):
    got = load(table("2024-12-31 24:00", "1403/12/30 12:00", "1402/12/30 12:00"))
    assert got.times == ["2025-01-01 00:00", "2025-03-20 12:00"]
    assert [reject.line for reject in got.rejects] == [4]


def test_a_time_with_no_zone_is_utc_and_a_note_says_so(load):
    assert "UTC was assumed" in load(table(AFTERNOON)).notes
    assert load(table(AFTERNOON + "Z")).notes == ""


def test_iran_had_summer_time_until_2022(load):
    got = load(table("2022-07-01 12:00", "2023-07-01 12:00"), timezone="Asia/Tehran")
    assert got.times == ["2022-07-01 07:30", "2023-07-01 08:30"]


def test_hours_at_a_change_of_the_clocks(load):
    repeated = "2021-09-21 23:30"
    got = load(table("2021-03-22 00:30", repeated, repeated), timezone="Asia/Tehran")
    assert got.times == ["2021-09-21 19:00", "2021-09-21 20:00"]
    assert "clocks changed" in str(got.rejects[0].reason)


def test_a_stated_zone_outranks_the_option(load):
    got = load(table(AFTERNOON, name="time (UTC)"), timezone="Asia/Tehran")
    assert got.times == [AFTERNOON] and "not used" in got.notes


def test_a_zone_among_settings_above_the_table(load):
    settings = "elevation;utc_offset_seconds;timezone\n489;12600;Asia/Tehran\n\n"
    assert load(settings + table("2025-03-14T19:00")).times == [AFTERNOON]


def test_one_late_date_settles_the_order_of_all(load):
    stamps = [f"03/04/2025 {n // 60:02}:{n % 60:02}" for n in range(400)] + ["03/13/2025 00:00"]
    assert load(table(*stamps)).times[0] == "2025-03-04 00:00"


def test_days_that_follow_each_other_settle_the_order_with_a_note(load):
    got = load(table("01/03/2025 06:00", "02/03/2025 06:00", "03/03/2025 06:00"))
    assert got.times[0] == "2025-03-01 06:00" and "--date-order" in got.notes


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table("03/04/2025 06:00"), "--date-order"),
        (table("03/04/2025 06:00", "09/11/2025 06:00"), "--date-order"),
        (table("13/04/2025 06:00", "04/14/2025 06:00"), "day first and some the month"),
        (table("2025-11-03 06:00", "2025-12-03 06:00", "13/03/2025 06:00"), "swapped"),
        (table(AFTERNOON, name="local time"), "--timezone"),
        (table("03/12/24 06:00", name="تاریخ"), "Jalali or Gregorian"),
        (table("2025-03-14", "2025-03-14", name="date"), "--time-column"),
        ("start time;end time;ws (m/s)\n2025-03-14 03:00;2025-03-14 06:00;5\n", "--time-column"),
    ],
)
def test_undecidable_times_are_refused(load, text, cause):
    with pytest.raises(Refusal, match=cause):
        load(text)


def test_a_date_written_once_above_its_hours(load):
    got = load("date,hour,ws (m/s)\n2025-03-14,0,1\n,12,2\n2025-03-15,0,3\n,12,4\n")
    assert got.times[1::2] == ["2025-03-14 12:00", "2025-03-15 12:00"]


@pytest.mark.parametrize(
    ("text", "kind", "starts"),
    [
        ("date,ws (m/s)\n2025-03-14,4\n2025-03-15,5\n", "daily_means", ["03-14", "03-15"]),
        ("year,month,day,ws (m/s)\n2025,3,14,4\n2025,3,15,5\n", "daily_means", ["03-14", "03-15"]),
        (
            "year,month,mean (m/s),std\n2025,3,4,1\n2025,4,5,1\n",
            "monthly_means",
            ["03-01", "04-01"],
        ),
        ("month,ws (m/s)\n2025-03,4\n2025-04,5\n", "monthly_means", ["03-01", "04-01"]),
        ("date,ws (m/s)\nMar 2025,4\nApr 2025,5\n", "monthly_means", ["03-01", "04-01"]),
        ("date,ws (m/s)\n2025-03-31,4\n2025-04-30,5\n", "monthly_means", ["03-01", "04-01"]),
        ("سال,ماه,سرعت (m/s)\n1403,12,4\n1404,1,5\n", "monthly_means", ["03-01", "04-01"]),
    ],
)
def test_means_are_told_from_readings(load, text, kind, starts):
    got = load(text)
    assert (got.file.kind, got["speed"]) == (kind, [4, 5])
    assert got.times == [f"2025-{start} 00:00" for start in starts]


MONTHS = "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Annual\n"
YEAR = "2005,1,2,3,4,5,6,7,8,9,10,-,12,6\n"


def test_a_column_for_each_month(load):
    got = load(f"Mean wind speed in knots\n{MONTHS}{YEAR}Mean,1,2,3,4,5,6,7,8,9,10,11,12,6\n")
    assert (got.file.kind, got.file.unit, len(got.rows)) == ("monthly_means", "kt", 12)
    assert (got.times[11], got.rows.speed.isna().sum()) == ("2005-12-01 00:00", 1)


@pytest.mark.parametrize(
    "text",
    [
        f"Rainfall\n{MONTHS}{YEAR}",
        f"Fastest wind (m/s)\n{MONTHS}{YEAR}",
        f"Wind speed (m/s)\n{MONTHS}{YEAR}Direction\n{MONTHS}{YEAR}",
    ],
)
def test_a_table_of_months_must_be_of_mean_wind_alone(load, text):
    with pytest.raises(Refusal, match=r"mean wind|repeats a year"):
        load(text)
