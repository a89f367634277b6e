import io
import json

import pytest
from django.core.management import CommandError, call_command

from stations import ingest
from stations.models import Observation, Province, Station
from stations.readers.places.fields import parse_coordinate
from stations.readers.places.provinces import province_key
from stations.readers.types import ReadingOptions
from stations.station_list import find_province, load_station_list
from tests.stations.readers.samples import xlsx
from windsite.core.messages import Refusal

pytestmark = pytest.mark.django_db

HEAD = "code,name,province,latitude,longitude,elevation\n"
ZABOL = "40829,Zabol,Sistan and Baluchestan,31.0833,61.5,1489\n"


@pytest.fixture
def load(tmp_path):
    def load(content):
        path = tmp_path / "stations"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_station_list(path)

    return load


@pytest.mark.parametrize(
    "text",
    [
        "31.5",
        "31,5",
        "۳۱/۵",
        "31°30'N",
        "N 31 30",
        "31° 30′ 00″",
        "31:30",
        "3130N",
        "3.15E+01",
        "31 درجه و 30 دقیقه شمالی",
        "31d30m00s",
    ],
)
def test_coordinates(text):
    assert parse_coordinate(text, "ns") == 31.5


def test_southern_and_impossible_coordinates():
    assert [parse_coordinate(text, "ns") for text in ("31 30 S", "-0 30")] == [-31.5, -0.5]
    assert all(str(parse_coordinate(text, "ns")) == "nan" for text in ("31 75", "61 30 E", "x"))


@pytest.mark.parametrize(
    "content",
    [
        HEAD + ZABOL,
        f"Stations\n\n{HEAD},,,(deg),(deg),(m)\n{ZABOL}\n{HEAD}Total,1\nSource: the office\n",
        "WMO ID;Station;Province;Lat;Long;Alt (m)\n"
        "40829,0;Zabol;Sistan & Baluchestan;31,0833;61,5;1.489",
        (HEAD + ZABOL).replace(",", "\t").replace("31.0833", "31°05'N").encode("utf-16"),
        "کد ایستگاه,name,استان,عرض جغرافیایی,طول جغرافیایی,ارتفاع\n"
        "۴۰۸۲۹,Zabol,سيستان وبلوچستان,۳۱٫۰۸۳۳,۶۱/۵,۱۴۸۹\n",
        "id,name,state,lat deg,lat min,lon deg,lon min,elev (ft)\n"
        "40829,Zabol,Sistan Va Baluchestan,31,5,61,30,4885.2\n",
        xlsx(
            {
                "list": [
                    HEAD.strip().split(","),
                    [40829, "Zabol", "SISTAN-O-BALUCHISTAN", 31.0833, 61.5, 1489],
                ]
            }
        ),
    ],
    ids=range(7),
)
def test_one_list_saved_in_many_ways(load, content):
    load(content)
    station = Station.objects.get()
    assert (station.code, station.name) == ("40829", "Zabol")
    assert station.province == find_province("Sistan and Baluchestan")
    place = station.latitude, station.longitude, station.elevation
    assert place == pytest.approx((31.0833, 61.5, 1489), rel=1e-5)


@pytest.mark.parametrize(
    "spellings",
    [
        "East Azerbaijan|Azarbayjan-E-Sharghi|East Azarbaijan|آذربایجان شرقی|اذربايجان شرقي",
        "Isfahan|Esfahan|ISFAHAN Province|استان اصفهان",
        "Razavi Khorasan|Khorasan Razavi|Khorasan-e Razavi",
        "Kurdistan|Kordestan",
        "Qom|Ghom",
        "Kohgiluyeh and Boyer-Ahmad|Khohgiluyeh Va Boyerahmad|Kohgiluyeh and Buyer Ahmad",
    ],
)
def test_spellings_of_a_province_are_one(spellings):
    assert len({province_key(name) for name in spellings.split("|")}) == 1


def test_like_names_stay_apart():
    names = [
        "Kerman",
        "Kermanshah",
        "East Azerbaijan",
        "West Azerbaijan",
        "Henan",
        "Hunan",
        "Gilan",
        "Ilam",
    ]
    assert len(set(map(province_key, names))) == len(names)


def test_loading_again_changes_nothing_and_an_update_keeps_what_it_omits(load):
    load(HEAD + ZABOL)
    version = Station.objects.get().version
    assert (load(HEAD + ZABOL).unchanged, Station.objects.get().version) == (1, version)
    assert load("code,name,latitude,anemometer height\n40829,Zabol Airport,31.08,12\n").updated == 1
    station = Station.objects.get()
    assert (station.latitude, station.elevation, station.anemometer_height) == (31.0833, 1489, 12)
    assert station.aliases == ["Zabol"] and station.version > version


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2,Ahar,,north,47,1391", "Row 3"),
        ("2,Ahar,,138,47,1391", "latitude"),
        ("2,Ahar, Iran,,38,47,1391", "more cells"),
        ("40829,Ahar,,38,47,1391", "Rows 2 and 3"),
    ],
)
def test_a_bad_list_stores_nothing(load, row, cause):
    with pytest.raises(Refusal, match=cause):
        load(HEAD + ZABOL + row)
    assert not Station.objects.exists() and not Province.objects.exists()


def boundary(ring):
    geometry = {"type": "Polygon", "coordinates": [ring]}
    return json.dumps({"features": [{"properties": {"NAME_1": "Yazd"}, "geometry": geometry}]})


def test_a_boundary_places_stations_that_have_no_province(load):
    load(HEAD + ZABOL + "1,In,,31.5,61.5,\n2,Out,,40,50,\n")
    assert load(boundary([[61, 31], [62, 31], [62, 32], [61, 32], [61, 31]])).placed == 1
    assert [station.name for station in find_province("یزد").stations.all()] == ["In"]
    with pytest.raises(Refusal, match="WGS 84"):
        load(boundary([[500000, 3400000]] * 4))


def test_the_national_lists_make_no_twins(shared):
    for name in ("stations.csv", "national_stations.geojson", "provinces.geojson"):
        load_station_list(shared / "data/iran" / name)
    assert Station.objects.count() == 772
    assert Province.objects.get(boundary__isnull=True).name == "Airforce"
    assert Province.objects.exclude(name_fa="").count() == 31
    assert Station.objects.get(code="40829").province.name == "Sistan and Baluchestan"


def test_the_command_loads_waiting_rows_and_names_a_bad_file(tmp_path):
    readings, stations, out = tmp_path / "wind.csv", tmp_path / "list.csv", io.StringIO()
    readings.write_text("station,time,speed (m/s)\n40829,2024-03-04 03:00,5\n")
    ingest.load_now(readings, ReadingOptions())
    stations.write_text(HEAD + ZABOL)
    call_command("load_stations", stations, stdout=out)
    assert "1 stations added" in out.getvalue() and Observation.objects.count() == 1
    stations.write_text("nothing here\n")
    with pytest.raises(CommandError, match=r"list\.csv: No stations"):
        call_command("load_stations", stations)


def provinces():
    return dict(Station.objects.values_list("name", "province__name"))


def test_the_shipped_outlines_place_coasts_and_islands_and_name_the_rest(load):
    places = {
        "Isfahan,,32.52,51.71": "Isfahan",
        "Yasuj,,30.70,51.56": "Kohgiluyeh and Boyer-Ahmad",
        "Jask,,25.64,57.77": "Hormozgan",
        "Kish,,26.53,53.98": "Hormozgan",
        "Khark,,29.26,50.33": "Bushehr",
        "Zaranj,,30.97,62.05": None,  # in Afghanistan
        "Khasab,,26.17,56.24": None,  # in Oman, across the strait
        "Oslo,,59.9,10.7": None,
        "Nowhere,,,": None,
    }
    loaded = load(HEAD + "".join(f"{n},{place},\n" for n, place in enumerate(places, 1)))
    assert provinces() == {place.split(",")[0]: found for place, found in places.items()}
    assert "covers: Zaranj, Khasab, Oslo, Nowhere." in str(loaded.notes[-1])
    assert Province.objects.get(name="Isfahan").name_fa == "اصفهان"


def test_own_boundaries_outrank_the_shipped_ones_and_a_list_outranks_both(load):
    load(HEAD + "1,A,,31.5,61.5,\n2,B,,31.2,61.5,\n")
    load(HEAD + "2,B,Sistan and Baluchestan,,,\n")
    load(boundary([[61, 31], [62, 31], [62, 32], [61, 32], [61, 31]]))
    assert provinces() == {"A": "Yazd", "B": "Sistan and Baluchestan"}


def test_a_lone_boundary_abroad_does_not_take_its_inland_neighbours(load):
    load(boundary([[10, 50], [11, 50], [11, 51], [10, 51], [10, 50]]))
    load(HEAD + "1,In,,50.5,10.5,\n2,Beyond,,50.5,11.5,\n")
    assert provinces() == {"In": "Yazd", "Beyond": None}


def test_the_form_places_a_station_until_a_person_chooses(administrator_client):
    def save(url, **values):
        form = {"code": "1", "name": "A", "aliases": "", "anemometer_height": 10, "timezone": "UTC"}
        form |= {"feeds-TOTAL_FORMS": 0, "feeds-INITIAL_FORMS": 0}
        url = f"/admin/stations/station/{url}/"
        assert administrator_client.post(url, form | values).status_code == 302
        return Station.objects.get().province

    first = save("add", latitude=32.52, longitude=51.71)
    change = f"{Station.objects.get().pk}/change"
    moved = save(change, latitude=29.54, longitude=52.6, province=first.pk)
    assert (first.name, moved.name) == ("Isfahan", "Fars")
    assert save(change, latitude=29.55, longitude=52.6, province=first.pk) == first


def test_nine_in_ten_of_the_national_list_get_the_province_that_it_names(shared, load):
    listed = json.loads((shared / "data/iran/national_stations.geojson").read_text())
    named = {}
    for feature in listed["features"]:
        own = feature["properties"]
        named[own["station_id"]] = province_key(own.pop("Province"))
    assert len(load(json.dumps(listed)).unplaced) < 5
    found = Station.objects.exclude(province=None).values_list("code", "province__name")
    assert sum(named.get(code) == province_key(name) for code, name in found) > 0.9 * len(named)


@pytest.mark.parametrize("code", ["M", "X", "MM"])
def test_a_code_that_means_missing_among_numbers_is_still_a_code(load, code):
    load(HEAD + ZABOL.replace("40829", code).replace("1489", "M"))
    station = Station.objects.get()
    assert (station.code, station.elevation) == (code, None)
