"""Each recognised format, in the forms and with the traps that the samples lack."""

import pytest

from stations.readers.files.text import wmo_number
from tests.stations.readers.outcome import KNOT
from tests.stations.readers.samples import METEOSTAT, isd_line, zipped
from windsite.core.messages import Refusal

IRIMO = "station_id,station_name,data"


def test_irimo_readings(load):
    got = load(
        f"{IRIMO},dd,ff,ff_gust,t,p,p0\n40829,Zabol,3/4/2025 3:00:00 PM,250,6,11,21,1010,956\n"
    )
    assert (got.times, got.file.names) == (["2025-03-04 15:00"], {"40829": "Zabol"})
    assert (got["speed"], got["gust"], got["pressure"]) == ([6], [11], [956])


@pytest.mark.parametrize(
    ("columns", "kind", "second"),
    [("ff_max,dd_max,ffm", "daily_means", "1/2"), ("ff_max_m,tm_m,ffm_m", "monthly_means", "2/1")],
)
def test_irimo_means_are_not_its_maxima(load, columns, kind, second):
    rows = "".join(f"40829,Zabol,{day}/1990 12:00:00 AM,20,30,4\n" for day in ("1/1", second))
    got = load(f"{IRIMO},{columns}\n{rows}")
    assert (got.file.kind, got["speed"]) == (kind, [4, 4])
    assert got.times[1] == "1990-{:0>2}-{:0>2} 00:00".format(*second.split("/"))


def test_irimo_with_maxima_alone_is_refused(load):
    with pytest.raises(Refusal, match="only gusts or maxima"):
        load(f"{IRIMO},ff_max,dd_max\n40829,Zabol,1/1/1990 12:00:00 AM,20,30\n")


def test_irimo_saved_again_day_first_is_not_read_month_first(load):
    rows = "".join(f"40829,Zabol,0{day}/03/2025 06:00,5\n" for day in range(1, 9))
    with pytest.raises(Refusal, match="--date-order"):
        load(f"{IRIMO},ff\n{rows}")


def test_isd_full(load):
    text = isd_line("3201N00511", "ADDMA1101301095611OC101201REMSYNOC19991") + isd_line(
        "9999C99999"
    )
    got = load(text + isd_line("9999V00101") + isd_line("1101V00461") + isd_line("")[:70])
    assert (got["speed"], got["direction"]) == ([5.1, None, 1, 4.6], [320, None, None, 110])
    assert (got["variable"], got["gust"]) == ([False, False, True, False], [12, None, None, None])
    assert (got.rows.pressure.iloc[0], got.rows.temperature.iloc[0]) == (956.1, -9.9)
    assert (got.times[0], [reject.line for reject in got.rejects]) == ("2021-01-01 03:00", [5])


def test_isd_lite_takes_its_station_from_its_name(load):
    text = "2018 01 01 03  -139  -206 -9999     0    51     2 -9999 -9999\n"
    got = load(text, "408290-99999-2018")
    assert (got["station"], got["speed"], got["direction"]) == (["408290-99999"], [5.1], [None])


def test_isd_csv(load):
    got = load(
        "STATION,DATE,WND,TMP,MA1,OC1\n"
        '1023099999,2021-01-01T03:00:00,"320,1,N,0051,1","-0012,1","10130,1,09561,1","0120,1"\n'
        '1023099999,2021-01-01T06:00:00,"320,1,N,51",,,\n'
    )
    row = got.rows.iloc[0]
    assert (row.station, row.speed, row.gust, row.pressure) == ("01023099999", 5.1, 12, 956.1)
    assert [reject.line for reject in got.rejects] == [3]


@pytest.mark.parametrize(
    ("label", "number"),
    [("408290-99999", "40829"), ("40829099999", "40829"), ("IRM00040829", "40829")]
    + [(label, "") for label in ("408291-99999", "999990-12345", "IRI0000OIZB", "40829")],
)
def test_wmo_numbers_within_identifiers(label, number):
    assert wmo_number(label) == number


def test_ghcnh_version_1_1(load):
    got = load(
        "STATION|Station_name|DATE|wind_direction|wind_direction_Measurement_Code|wind_speed"
        "|wind_speed_Measurement_Code|wind_gust|sea_level_pressure|station_level_pressure\n"
        "IRM00040829|ZABOL|2024-03-04T03:00:00|999|V|1.5|V||1013|956\n"
        "IRM00040829|ZABOL|2024-03-04T06:00:00|999|C|0.0|C|||\n"
    )
    assert (got.file.format, got.times[0]) == ("GHCNh", "2024-03-04 03:00")
    assert (got["speed"], got["variable"], got["pressure"]) == (
        [1.5, 0],
        [True, False],
        [956, None],
    )


def test_mesonet_in_mph_and_a_zone_asked_for(load):
    got = load(
        "#DEBUG: Format Typ    -> comma\n#DEBUG: Time Zone     -> Asia/Tehran\n"
        "station,valid,tmpf,drct,sped,gust,metar\n"
        "OIZB,2024-03-04 06:30,50,M,10,20,OIZB 040300Z VRB09KT\nOIZB,2024-03-04 07:30,M,M,M,M,M\n"
    )
    assert (got.times[0], got["variable"]) == ("2024-03-04 03:00", [True, False])
    assert (got["speed"], got["gust"]) == ([4.4704, None], [20 * KNOT, None])
    assert got["temperature"] == [10, None]


def test_meteostat_forecasts_are_dropped(load):
    got = load(
        f"{METEOSTAT}2024,3,4,0,90,metar,36,isd_lite\n2024,3,4,1,90,dwd_mosmix,72,dwd_mosmix\n"
        "2024,3,4,2,90,metno_forecast,18,metar\n2024,3,4,3,90,metar,72,metno_forecast\n",
        "40829.csv",
    )
    assert (got["line"], got["speed"], got["direction"]) == ([2, 4], [10, 5], [90, None])
    assert got["station"] == ["40829"] * 2 and "forecasts were left out" in got.notes
    with pytest.raises(Refusal, match="Every speed"):
        load(f"{METEOSTAT}2024,3,4,1,90,dwd_mosmix,72,dwd_mosmix\n")


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-04,03,12.5,1.0,40,,,90,36.0,,1013.2,,2\n",
        "time,temp,wdir,wspd,wpgt,pres,tsun,coco\n2024-03-04 03:00:00,12.5,90,36,,1013.2,,2\n",
    ],
)
def test_meteostat_files_without_sources_say_so(load, text):
    got = load(text)
    assert (got.times, got["speed"], got["pressure"]) == (["2024-03-04 03:00"], [10], [None])
    assert "cannot be left out" in got.notes


def test_a_buoys_wspd_is_not_meteostats(load):
    got = load(
        "#YY  MM DD hh mm WDIR WSPD GST\n#yr  mo dy hr mn degT m/s  m/s\n"
        "2024 03 04 03 50  90  5.0  7.0\n2024 03 04 04 50 999 99.0 99.0\n"
    )
    assert (got.times[0], got["speed"], got["gust"]) == ("2024-03-04 03:50", [5, None], [7, None])


def test_knmi(load):
    got = load("# STN,YYYYMMDD,HH,DD,FH,FF\n260,20000101,24,0,10,0\n260,20000102,1,990,20,30\n")
    assert (got.times[0], got["speed"]) == ("2000-01-02 00:00", [1, 2])
    assert (got["direction"], got["variable"]) == ([None, None], [False, True])
    daily = load("# STN,YYYYMMDD,DDVEC,FHVEC,   FG,  FXX\n#\n  260,20000101,200,30,45,120\n")
    assert (daily.file.kind, daily["speed"]) == ("daily_means", [4.5])


def test_dwd_ten_minute_values_were_in_cet_until_2000(load):
    rows = "3;199912311200;1;4.2;150;eor\n3;200001011200;1;-999;-999;eor\n"
    got = load(f"STATIONS_ID;MESS_DATUM;  QN;FF_10;DD_10;eor\n{rows}")
    assert (got.times, got["speed"]) == (["1999-12-31 11:00", "2000-01-01 12:00"], [4.2, None])


def test_dwd_archive_with_its_metadata(load):
    files = {
        "Metadaten_Geographie_00003.txt": "Stations_id;Stationshoehe;von_datum\n3;202;19500401\n",
        "Metadaten_Parameter.html": "<html>\n<td>Windgeschwindigkeit</td><td>m/sec</td>\n</html>",
        "Metadaten_Parameter.txt": "Stations_ID;Von_Datum;Parameter;Einheit\n3;19500401;F;m/sec\n"
        "Legende: FT = Folgetag; GZ = Gesetzliche Zeit\n",
        "produkt_klima_tag.txt": "STATIONS_ID;MESS_DATUM;FX;FM;eor\n3;20200101;12;4.2;eor\n",
    }
    got = load(zipped(files))
    assert (got.file.kind, got["speed"]) == ("daily_means", [4.2])


@pytest.mark.parametrize("column", ["FX_911", "FK_TER"])
def test_dwd_gusts_and_beaufort_are_refused(load, column):
    with pytest.raises(Refusal, match="wind speed"):
        load(f"STATIONS_ID;MESS_DATUM;{column};eor\n3;2020010106;12;eor\n")


@pytest.mark.parametrize(
    ("names", "units", "processing"),
    [
        (
            "WS_ms_S_WVT,WindDir_D1_WVT,WindDir_SD1_WVT,WS_ms_Max",
            "meters/second,Deg,Deg,m/s",
            "WVc",
        ),
        ("WS_ms_WVc(1),WS_ms_WVc(2),WS_ms_WVc(3),WS_ms_Max", "m/s,Deg,Deg,m/s", "WVc"),
        ("Anem,Dir,Sigma,Top", "m/s,Deg,Deg,m/s", "Avg"),
    ],
)
def test_toa5(load, names, units, processing):
    got = load(
        '"TOA5","Mast1","CR1000","1","CR1000.Std.32","CPU:a.CR1","2","Ten"\n'
        f'"TIMESTAMP","RECORD",{names},"WS_ms_TMx"\n"TS","RN",{units},"m/s"\n'
        f",,{processing},{processing},{processing},Max,TMx\n"
        '"2024-03-04 03:10:00",1,5.5,90,8,9.5,"2024-03-04 03:04:10"\n'
        '"2024-03-04 03:20:00",2,"NAN","NAN",8,"NAN","2024-03-04 03:14:10"\n'
    )
    assert (got.times[0], got["station"]) == ("2024-03-04 03:10", ["Mast1"] * 2)
    assert (got["speed"], got["direction"], got["gust"]) == ([5.5, None], [90, None], [9.5, None])


def test_windographer_gives_the_height_and_the_nearest_vane(load):
    got = load(
        "Created 1-1-2024 by Windographer 5\n\nCalm threshold = 0 mph\n\n"
        "Date/Time\tSpeed 80 m\tSpeed 40 m\tSpeed 40 m SD\tDirection 78 m [°]\tDirection 38 m [°]\n"
        "2024-03-04 03:10\t12\t10\t1\t100\t90\n2024-03-04 03:20\t12\t9999\t1\t100\t9999\n",
        speed_column="Speed 40 m",
    )
    assert (got["speed"], got["direction"], got.file.height) == ([4.4704, None], [90, None], 40)
