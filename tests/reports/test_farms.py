"""Farm projects, from their forms to the pages, the reports and the API."""

import io
import json
import os
import subprocess
import sys
from datetime import date

import numpy as np
import openpyxl
import pytest
import shapely
from django.core.files import File
from django.core.files.uploadedfile import SimpleUploadedFile
from pyproj import Geod
from pytest import approx

from analysis.farms.reading import read_boundary, read_layout
from analysis.models import TurbineYield
from analysis.models.atlas import Surroundings
from analysis.models.costs import CostSet
from analysis.models.farms import FarmProject, projects, zone_place
from analysis.models.land import LandLayer
from analysis.models.siting import CandidateSite
from analysis.models.turbines import Turbine, fields_of
from analysis.projects import computing
from analysis.projects.stored import planned
from analysis.screening.layers import receive
from analysis.screening.stored import ProvinceLand
from analysis.siting import sites
from analysis.siting.sources import Source
from analysis.stored.assessor import Assessor
from analysis.tasks import request_projects, request_screenings
from reports.document.rendering import summary, to_html
from reports.publishing import issuing
from stations import versions
from stations.models import Observation, Province
from tests.analysis.atlas.landscapes import FRAME, HILL, degrees
from tests.analysis.farms.made_up import TURBINE, wtg
from tests.analysis.land.made_up import REGION, at, geojson, in_degrees, raster
from tests.analysis.siting.places import make_raster, make_site
from tests.reports.api.conftest import client_of
from tests.reports.made_up import add_station, readings
from tests.reports.reading import links_of, text_of, words
from windsite.core import bulk, jobs
from windsite.core.messages import Message

HOSTILE = '=<b>x</b>&"'
DIAMETER = TURBINE.rotor_diameter


@pytest.fixture(autouse=True)
def turbine(db):
    """Of 1 MW."""
    Turbine.objects.all().delete()
    return Turbine.objects.create(**fields_of(TURBINE))


@pytest.fixture
def province(db):
    boundary = json.loads(shapely.to_geojson(in_degrees(REGION)[0]))
    return Province.objects.create(name="Sistan", boundary=boundary)


@pytest.fixture
def station(province):
    place = {"latitude": 31, "longitude": 61.5, "elevation": 0, "province": province}
    return add_station("Zabol", readings(6), name_fa="زابل", **place)


@pytest.fixture
def settle(run_jobs):
    def run():
        for step in (run_jobs, request_screenings, run_jobs, request_projects, run_jobs):
            step()

    return run


@pytest.fixture
def post(data_entry_client, run_jobs):
    """Sends a page's form as it stands, or as it stood in `opened`, with some changes."""

    def send(page, opened=None, run=True, **values):
        form = (opened or data_entry_client.get(page)).context["form"]
        typed = {field.name: field.value() for field in form if field.value() is not None}
        response = data_entry_client.post(page, typed | values)
        if run:
            run_jobs()
        return response

    return send


@pytest.fixture
def plan(post):
    def make(place, **values):
        response = post(f"/farms/add/?place={place}", **{"name": "Farm", "size": 6} | values)
        assert response.status_code == 302, response.context["form"].errors
        return response.url

    return make


@pytest.fixture
def farm(station, plan):
    return plan(f"station:{station.pk}")


@pytest.fixture
def screened(province, settle, tmp_path):
    """7 m/s in the west and 8 in the east, a town at the station, and a line 9 km to the south."""
    paths = [
        raster(tmp_path / "IRN_wind-speed_100m.tif", lambda east, north: 7 + (east > 5)),
        geojson(tmp_path / "towns.geojson", shapely.Point(0, 0)),
        geojson(tmp_path / "grid.geojson", shapely.LineString([(-12, -9), (12, -9)])),
    ]
    receive([File(io.BytesIO(path.read_bytes()), path.name) for path in paths])
    settle()


def stored(name="Farm"):
    return planned(projects().filter(name=name))[0]


def metres(first, second):
    return Geod(ellps="WGS84").inv(first[1], first[0], second[1], second[0])[2]


def named(*places):
    return json.dumps([[f"T{number}", *place] for number, place in enumerate(places, 1)])


def square(km, east=0):
    return shapely.to_geojson(in_degrees(shapely.box(east - km, -km, east + km, km))[0])


def test_a_place_and_a_size_are_enough(farm, viewer_client):
    net = stored().result.net
    said = text_of(viewer_client.get(farm))
    assert f"A farm of 6.0 MW would make {net.p50:,.0f} MWh a year at P50" in said
    assert "Source of the wind: Zabol, readings of 2020 at 10 m (height assumed)." in said
    assert "has no thrust curve, so it was estimated" in said
    first, second = (place for _name, *place in stored().row.positions[:2])
    heading, _back, gap = Geod(ellps="WGS84").inv(*first[::-1], *second[::-1])
    assert (heading % 180, gap) == approx((60, 3 * DIAMETER), rel=0.1)  # the wind is from 330°
    assert net.case.capital == 6000 * 1968 + 6 * 71_000
    viewer_client.cookies["django_language"] = "fa"
    assert "منبع باد: زابل" in text_of(viewer_client.get(farm))


@pytest.mark.parametrize(("megawatts", "count"), [("۲٫۴", 2), (2.6, 3), (0.1, 1)])
def test_a_size_in_megawatts_gets_the_nearest_count(station, plan, megawatts, count):
    plan(f"station:{station.pk}", size=megawatts)
    assert len(stored().result.net.farm.turbines) == count


def test_a_lone_turbine_has_the_stations_own_yield(station, plan):
    plan(f"station:{station.pk}", size=1, unit="turbines")
    own, net = TurbineYield.objects.get(station=station), stored().result.net
    assert (net.p50, net.p90) == approx((own.p50, own.p90), rel=1e-6)


def test_terrain_gives_each_turbine_its_speeds_and_a_site_its_own_yield(plan, post, tmp_path):
    place = {"latitude": FRAME.latitude, "longitude": FRAME.longitude, "roughness": 0.03}
    station = add_station("Plain", readings(6), **place)
    Surroundings.objects.create(station=station, elevation_map=make_raster(tmp_path))
    page = plan(f"station:{station.pk}")
    post(page + "layout/", arrangement="given", positions=named(degrees(0, 0), degrees(*HILL)))
    low, high = stored().result.net.farm.turbines
    assert low.gross == approx(TurbineYield.objects.get(station=station).gross_energy, rel=1e-4)
    source, top = Source.stored(station.pk), make_site(station, *HILL)
    hub, foot = TURBINE.hub_height, make_site(station, name="Foot")
    at_hub = [sites.survey_at(one, hub).exposures[hub] for one in (foot, top)]
    speeds = [source.wind.at(one.at(hub)).mean_speed for one in at_hub]
    assert speeds[1] > 1.05 * speeds[0]
    assert high.mean_speed / low.mean_speed == approx(speeds[1] / speeds[0], rel=0.02)

    jobs.run_now(top)
    plan(f"site:{top.pk}", name="Top", size=1)
    predicted, net = sites.outcomes([top], source)[0].prediction, stored("Top").result.net
    assert net.p50 == approx(predicted.best_yield.p50, rel=1e-4)
    assert net.p90 == approx(predicted.best_yield.p90, rel=0.02)
    assert str(net.farm.source).startswith("the wind atlas at Site, from Plain, readings")
    assert net.farm.calendar and net.farm.air_density == predicted.air_density


def test_a_zone_has_the_maps_wind_and_the_stations_directions(
    station, screened, plan, data_entry_client
):
    latitude, longitude = at(7.5, 3)
    query = {"latitude": latitude, "longitude": longitude}
    link = data_entry_client.get(f"/land/provinces/{station.province_id}/point.json", query).json()
    assert data_entry_client.get(link["link"]["url"]).context["form"]["directions"]
    plan(zone_place(station.province_id, latitude, longitude), size=1)
    result, zone = stored().result, ProvinceLand.of(station.province_id).priced.zones[0].zone
    farm = result.net.farm
    assert 1000 * farm.gross / 8766 / farm.rated_power == approx(zone.gross_factor, abs=0.002)
    assert str(farm.source) == "the wind map at 100 m, with the directions of Zabol"
    assert farm.prevailing == approx(330, abs=10) and farm.budget.speed.measurement == 0.14
    assert result.connected.km_to_grid == approx(12, abs=0.05)
    assert result.net.grid_cost == approx(71_000 + 12 * 1000, abs=50)


def test_in_a_zone_each_turbine_has_the_maps_speed(station, screened, plan, post, settle):
    page = plan(zone_place(station.province_id, *at(7.5, 3)))
    post(page + "layout/", arrangement="given", positions=named(at(7, 3), at(3, 3)))
    east, west = stored().result.net.farm.turbines
    assert west.mean_speed / east.mean_speed == approx(7 / 8, rel=1e-3)
    LandLayer.objects.filter(kind="wind").delete()
    settle()
    assert stored().result is None and "there is no zone at" in stored().row.error_text


@pytest.mark.parametrize("arrangement", ["rows", "best"])
def test_automatic_layouts_keep_to_eligible_land(station, screened, plan, post, arrangement):
    page = plan(f"station:{station.pk}")
    post(page + "layout/", arrangement=arrangement, boundary=square(1.2), spacing=4)
    farm, boundary = stored().result.net.farm, shapely.from_geojson(square(1.2))
    assert farm.least_spacing >= 4 * DIAMETER and "siting rules" not in str(farm.caveats)
    for one in farm.turbines:  # cells of 100 m describe the town's 1,000 m
        assert metres((one.latitude, one.longitude), (31, 61.5)) > 1000 - 71
        assert boundary.contains(shapely.Point(one.longitude, one.latitude))


def test_with_no_eligible_land_rows_say_so_and_the_best_is_refused(station, screened, plan, post):
    page = plan(f"station:{station.pk}") + "layout/"
    post(page, arrangement="rows", boundary=square(0.6))
    assert "siting rules: 1, 2, 3, 4, 5, 6." in str(stored().result.net.farm.caveats[0])
    post(page, arrangement="best")
    assert "The eligible land here is 0.0 km²" in stored().row.error_text
    assert stored().result is None and len(stored().row.positions) == 6


def test_new_readings_change_the_yield_and_move_no_turbine(farm, station, settle, viewer_client):
    before = stored()
    later = readings(9, start="2021-01-01", days=60)
    bulk.insert(Observation, later | {"direction": later["direction"] % 90}, station_id=station.pk)
    versions.touch([station.pk])
    assert "These figures are out of date" in text_of(viewer_client.get(farm))
    settle()
    assert not stored().is_waiting and stored().row.positions == before.row.positions
    own = TurbineYield.objects.get(station=station).gross_energy
    assert stored().result.net.farm.gross == approx(6 * own) != before.result.net.farm.gross


def test_a_name_and_prices_need_no_run_and_another_size_withdraws_the_figures(farm, post):
    before = stored().result.net
    CostSet.objects.update(price=500)
    post(farm + "change/", run=False, name="Renamed", grid_km=10)
    now = stored("Renamed")
    assert not now.is_waiting and now.result.net.prospect == "pays"
    assert now.result.net.grid_cost - before.grid_cost == 6 * 10 * 1000
    post(farm + "change/", run=False, size=8)
    assert stored("Renamed").is_waiting and stored("Renamed").result is None


def test_a_second_click_makes_no_second_project(station, farm, plan, post):
    assert plan(f"station:{station.pk}") == farm
    refused = post(f"/farms/add/?place=station:{station.pk}", name="FARM", size=7)
    assert "There is a project of this name already" in text_of(refused)
    assert FarmProject.objects.count() == 1


def test_two_people_do_not_overwrite_each_others_layout(farm, post, data_entry_client):
    page = farm + "layout/"
    opened = data_entry_client.get(page)
    first, second = named(at(0, 0), at(1, 0)), named(at(0, 0), at(0, 1), at(0, 2))
    post(page, arrangement="given", positions=first)
    for values in ({"arrangement": "best"}, {"arrangement": "given", "positions": second}):
        refused = post(page, opened, **values)
        assert "Someone changed this while you had it open" in text_of(refused)
        assert stored().row.positions == json.loads(first)
    post(page, refused)
    assert stored().row.positions == json.loads(second) and stored().row.size == 3


def test_a_run_that_began_before_a_change_does_not_undo_it(farm, post, monkeypatch):
    lay_out, given = computing.lay_out, named(at(0, 0), at(1, 0))

    def interrupted(project, wind):
        post(farm + "layout/", run=False, arrangement="given", positions=given)
        return lay_out(project, wind)

    monkeypatch.setattr(computing, "lay_out", interrupted)
    post(farm + "layout/", arrangement="rows")
    assert stored().row.positions == json.loads(given)
    assert len(stored().result.net.farm.turbines) == 2


def upload(text, name="list.csv"):
    return SimpleUploadedFile(name, text.encode())


BOW_TIE = {
    "type": "Polygon",
    "coordinates": [[[61, 31], [61.1, 31.1], [61.1, 31], [61, 31.1], [61, 31]]],
}


def test_a_layout_that_is_refused_leaves_the_stored_one(farm, post):
    before = stored().row.positions
    many = named(*((31 + n // 25 / 100, 61.5 + n % 25 / 100) for n in range(501)))
    for values, reason in [
        ({"positions": named(at(0, 0), at(0.03, 0))}, "less than a rotor's diameter"),
        ({"positions": named((61.5, 31))}, "latitude and longitude are not swapped"),
        ({"positions": named((200, 31))}, "The positions cannot be read"),
        ({"positions": "[[1]]"}, "The positions cannot be read"),
        ({"positions": "[]"}, "may have 1 to 500 turbines"),
        ({"positions": many}, "may have 1 to 500 turbines"),
        ({"boundary": square(1, east=5)}, "Turbine 1 is outside the boundary"),
        ({"boundary": json.dumps(BOW_TIE)}, "sides cross"),
        ({"boundary": '{"type": "Polygon", "coordinates": [[[1, 1], [1, 1]]]}'}, "enclose no land"),
        ({"boundary": square(0.1), "arrangement": "best"}, "too small for 6 turbines"),
        ({"boundary": square(1, east=300), "arrangement": "rows"}, "The limit is 200 km"),
        ({"positions_file": upload("east,north\n357000,3430000")}, "Give “coordinate system”"),
        ({"positions_file": upload("east,north\n0,0"), "arrangement": "best"}, "Keep these"),
        ({"boundary_file": upload("words", "a.kml")}, "a.kml"),
        ({"spacing": "0.5"}, "greater than or equal to 1"),
    ]:
        response = post(farm + "layout/", **{"arrangement": "given"} | values)
        assert response.status_code == 400 and reason in text_of(response), reason
    assert stored().row.positions == before and stored().result


def test_uploads_and_downloads_go_round(farm, post, viewer_client, viewer, tmp_path):
    table = 'Name;East;North\n"=<b>x</b>";0;0\nB;500;0\n'
    corners = upload("east,north\n-900,-900\n900,-900\n900,900\n-900,900")
    post(farm + "layout/", arrangement="given", positions_file=upload(table), boundary_file=corners)
    post(farm + "change/", name=HOSTILE, size=99)  # the positions fix the size
    row, api = stored(HOSTILE).row, client_of(viewer)
    assert metres(row.positions[1][1:], (31, 61.5)) == approx(500, abs=0.05) and row.size == 2
    for extension in ("csv", "geojson", "kml"):
        path = tmp_path / f"positions.{extension}"
        path.write_bytes(viewer_client.get(f"{farm}files/{path.name}").content)
        assert np.array(read_layout(path).positions) == approx(
            np.array([place for _name, *place in row.positions]), abs=1e-6
        )
    assert read_boundary(path).area.area == approx(1800**2, rel=1e-3)
    assert "'=<b>" in (tmp_path / "positions.csv").read_text()

    whole = api.get(f"/api/v1/farms/{row.pk}").json()
    assert api.get("/api/v1/farms").json()["items"][0]["p50_mwh"] == whole["p50_mwh"]
    content = api.get(f"/api/v1/farms/{row.pk}/workbook.xlsx").content
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert sum(one[-1] for one in list(book["turbines"].values)[4:]) == approx(whole["p50_mwh"])
    assert {cell.data_type for sheet in book for line in sheet for cell in line} <= {"s", "n"}
    page = viewer_client.get(farm)
    assert "<b>x" not in page.text and api.get("/api/v1/farms/999").status_code == 404
    for link in links_of(page, r"/tables/|/charts/.*svg\?v=\w+$"):
        assert viewer_client.get(link).status_code == 200, link


def test_a_project_that_cannot_be_worked_out_says_why(station, plan, post, turbine, viewer_client):
    add = f"/farms/add/?place=station:{station.pk}"
    assert "this one has 600" in text_of(post(add, name="Vast", size=600))
    assert "a whole number" in text_of(post(add, name="Half", size=2.5, unit="turbines"))
    nowhere = add_station("Nowhere", readings(6))
    assert "has no latitude" in text_of(post(add, name="Lost", place=f"station:{nowhere.pk}"))
    assert "there is no zone" in text_of(post(add, name="Z", place=zone_place(999, 31, 61)))
    undirected = {name: readings(6)[name] for name in ("time", "speed")}
    blind = add_station("Blind", undirected, latitude=31, longitude=61)
    page = plan(f"station:{blind.pk}")
    assert "Blind: the wind has no directions" in text_of(viewer_client.get(page))
    assert "cannot be worked out" in text_of(viewer_client.get("/farms/"))
    assert viewer_client.get(page + "files/report.pdf").status_code == 404
    Turbine.objects.update(rotor_diameter=None)
    assert "has no rotor diameter" in text_of(post(add, name="Bare", turbine=turbine.pk))


def test_deleting_what_a_project_uses_says_so_first(plan, turbine, administrator_client):
    station = add_station("Empty", latitude=FRAME.latitude, longitude=FRAME.longitude)
    site, costs = make_site(station), CostSet.objects.get()
    page = plan(f"site:{site.pk}", name="Ridge", turbine=turbine.pk, cost_set=costs.pk)
    for path in (
        f"/admin/stations/station/{station.pk}/delete/",
        f"/admin/analysis/turbine/{turbine.pk}/delete/",
        f"/admin/analysis/candidatesite/{site.pk}/delete/",
        f"/atlas/sites/{site.pk}/delete/",
    ):
        assert "Ridge" in text_of(administrator_client.post(path, {"post": "yes"}, follow=True))
    assert stored("Ridge").row.wind_station == station
    for _click in range(2):
        assert administrator_client.post(page + "delete/").url == "/farms/"
    assert not FarmProject.objects.exists()


def test_a_viewer_changes_nothing(farm, viewer_client):
    for path in ("/farms/add/", farm + "change/", farm + "layout/", farm + "delete/"):
        assert viewer_client.post(path).status_code == 403
    assert "Change the layout" not in text_of(viewer_client.get(farm))


def test_up_to_four_compare(station, plan, viewer_client):
    ids = [plan(f"station:{station.pk}", name=f"F{n}", size=n).split("/")[-2] for n in range(1, 6)]
    said = text_of(viewer_client.get("/farms/compare/", {"project": [*ids[::-1], "x"]}))
    assert "Project F5 F4 F3 F2 Recommendation" in said and "the first four" in said
    assert "Size (MW) 5.0 4.0 3.0 2.0" in said and said.count("Zabol, readings of 2020") == 4
    for page in (f"/stations/{station.pk}/", f"/provinces/{station.province_id}/"):
        assert "F5" in text_of(viewer_client.get(page))


def test_the_monthly_issue_says_what_it_would_have_made(station, turbine, no_drawing):
    FarmProject.objects.create(name="Lone", station=station, turbine=turbine, size=1)
    issue = issuing.prepare(station.province, date(2020, 7, 1))
    july = readings(6)["speed"][8 * 182 : 8 * 213] * (TURBINE.hub_height / 10) ** (1 / 7)
    expected = 0.9 * 3 * TURBINE.power_at(july).sum() / 1000
    made = stored("Lone").result.net.made_in(date(2020, 7, 1)).energy
    assert made == approx(expected, rel=0.005)
    for said in (words(to_html(issue, "en")), summary(issue, "en")):
        assert f"Lone (1.0 MW) would have made {made:,.0f} MWh in this month" in said
    later = issuing.prepare(station.province, date(2021, 1, 1), full=True)
    said = words(to_html(later, "en"))
    assert "Lone: the month has too few readings" in said and "Source of the wind" in said


def test_a_turbine_keeps_the_thrust_of_its_file(administrator_client):
    page, file = "/admin/analysis/turbine/add/", upload(wtg(TURBINE), "a.wtg")
    administrator_client.post(page, {"name": "New", "file": file})
    new = Turbine.objects.get(name="New")
    assert new.curve.thrust == TURBINE.thrust != ()
    page = f"/admin/analysis/turbine/{new.pk}/change/"
    form = administrator_client.get(page).context["adminform"].form
    typed = {field.name: field.value() for field in form if field.value()}
    administrator_client.post(page, typed | {"name": "Renamed"})
    assert Turbine.objects.get(name="Renamed").curve.thrust == TURBINE.thrust


def test_a_report_with_no_study_to_show_loads_no_reader_of_files(tmp_path):
    code = (
        "import django, sys; django.setup(); from reports.studies import all_studies; "
        "all_studies(); print({'pandas', 'rasterio', 'pyogrio'} & set(sys.modules))"
    )
    own = {"DJANGO_SETTINGS_MODULE": "windsite.settings", "WINDSITE_HOME": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", code], env=os.environ | own, text=True)
    assert printed.strip() == "set()"


def test_every_kind_of_place_credits_the_archive_of_its_readings(
    station, screened, plan, monkeypatch
):
    monkeypatch.setattr(Assessor, "credits", [Message("From an archive.")])
    site = CandidateSite.objects.create(station=station, name="S", latitude=31.02, longitude=61.5)
    jobs.run_now(site)
    zone = zone_place(station.province_id, *at(7.5, 3))
    for place in (f"station:{station.pk}", f"site:{site.pk}", zone):
        plan(place, name=place)
        assert "From an archive." in map(str, stored(place).result.net.farm.notes), place
