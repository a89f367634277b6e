"""What slips, second clicks, second users and deletions do to the forms."""

import html
import re
from datetime import date
from urllib.parse import urljoin, urlsplit

import pytest
from django import forms
from django.contrib import admin
from django.core.management import CommandError, call_command
from django.urls import reverse

from analysis.models import Profile, Step
from analysis.models.atlas import Surroundings
from analysis.models.outlook import OutlookRun
from analysis.models.profiles import fields_of
from analysis.models.siting import CandidateSite
from analysis.siting.forms import CandidateSiteForm, WindMapForm
from analysis.wind.profiles import RECOMMENDED
from reports.models import Report, ReportOrder
from stations.forms import NumberField
from stations.models import Observation, Province, Station
from tests.releases.outputs import printed
from tests.releases.test_releases import RELEASES
from tests.stations.files import loaded, row, station, text
from tests.users import logged_in, user_in

STATION = {"code": "A", "name": "A", "aliases": "", "timezone": "UTC", "anemometer_height": "10"}
STATION |= {"feeds-TOTAL_FORMS": 0, "feeds-INITIAL_FORMS": 0}


@pytest.fixture
def post(administrator_client):
    """To an admin page. Gives the page that came back, or "" if the form was accepted."""

    def post(name, values, *args):
        response = administrator_client.post(reverse(f"admin:{name}", args=args), values)
        return html.unescape(response.text) if response.status_code == 200 else ""

    return post


@pytest.mark.parametrize(
    ("typed", "highest", "number"),
    [
        ("1,370", 9000, 1370),
        ("۱٬۳۷۰", 9000, 1370),
        ("۱،۳۷۰", 9000, 1370),
        ("1 370", 9000, 1370),
        ("1,370.5", 9000, 1370.5),
        ("1370,5", 9000, 1370.5),
        ("1.3700", 9000, 1.37),
        ("1,370", 4, 1.37),
        ("1.370", 4, 1.37),
        ("۰/۰۳", 4, 0.03),
    ],
)
def test_a_number_is_read_within_its_limits(typed, highest, number):
    assert NumberField(min_value=0, max_value=highest).clean(typed) == number


def test_a_number_with_two_meanings_is_asked_for_again_but_a_stored_one_is_not():
    field = NumberField(min_value=0, max_value=9000)
    with pytest.raises(forms.ValidationError, match="could be 1370"):
        field.clean("1.370")
    assert field.clean(str(field.prepare_value(1.371))) == 1.371


def test_no_form_reads_a_number_or_a_date_in_another_way(rf, administrator):
    request = rf.get("/")
    request.user = administrator
    found = [CandidateSiteForm, WindMapForm]
    for model_admin in admin.site._registry.values():
        if model_admin.has_add_permission(request) and model_admin.model not in (
            Observation,
            Report,
        ):
            found.append(model_admin.get_form(request))
            found += [formset.form for formset, _ in model_admin.get_formsets_with_inlines(request)]
    fields = [(name, field) for form in found for name, field in form.base_fields.items()]
    numeric = [(n, f) for n, f in fields if isinstance(f, forms.IntegerField | forms.DateField)]
    others = [name for name, field in numeric if not isinstance(field, NumberField)]
    assert len(numeric) > 40
    assert others == []


def test_a_station_takes_thousands_minutes_and_one_form_of_each_letter(post):
    typed = {"elevation": "1,370", "latitude": "۲۹°۳۰'N", "name_fa": "كرمان  شاه"}
    assert post("stations_station_add", STATION | typed) == ""
    town = Station.objects.get()
    assert (town.elevation, town.latitude, town.name_fa) == (1370, 29.5, "کرمان شاه")


def test_a_list_reads_an_elevation_alike_and_says_what_height_it_assumed(db, tmp_path):
    (path := tmp_path / "list.csv").write_text('code,name,elevation\nA,Town,"1,370"\n')
    assert "10 m was assumed: 1" in printed("load_stations", path)
    assert Station.objects.get().elevation == 1370


@pytest.mark.parametrize("term", ["۴۰۸۲۹", "كرمانشاه", "کرمانشاه", "يزد", "یزد", "۴۰۸ town"])
def test_the_admins_search_knows_both_scripts(administrator_client, term):
    station("40829", name_fa="کرمانشاه", aliases=["يزد"])
    station("11111")
    page = administrator_client.get("/admin/stations/station/", {"q": term})
    assert [each.code for each in page.context["cl"].result_list] == ["40829"]


def test_a_profiles_days_may_be_jalali_but_not_to_come(post):
    values = fields_of(RECOMMENDED) | {"key": "own", "heights": "10, 50", "end": "۱۳۹۹"}
    assert "has not come yet" in post("analysis_profile_add", values | {"start": "2131-01-01"})
    assert post("analysis_profile_add", values | {"start": "1390-01-01"}) == ""
    own = Profile.objects.get(key="own")
    assert (own.start, own.end) == (date(2011, 3, 21), date(2021, 3, 20))


@pytest.mark.parametrize(
    ("month", "said"), [("2131-05", "not come yet"), ("1924-05", "begins in 2020-01")]
)
def test_a_step_lies_within_the_record(post, month, said):
    town = station()
    loaded(text(row(0, 5)))
    values = {"station": town.pk, "last_month_before": month, "cause": "move"}
    assert said in post("analysis_step_add", values)
    assert said in post("analysis_directionstep_add", values | {"degrees": 30, "decision": "later"})
    assert not Step.objects.exists()


def test_no_report_is_made_for_a_month_before_the_data(post, tmp_path):
    province = station(province=Province.objects.create(name="Hills")).province
    loaded(text(row(0, 5)))
    values = {"province": province.pk, "month": "1924-04"}
    assert "no data for 1924-04" in post("reports_report_add", values)
    assert not ReportOrder.objects.exists()
    with pytest.raises(CommandError, match="no data for 1924-04"):
        call_command("report", "--month", "1924-04", "--out", str(tmp_path))


@pytest.mark.parametrize("name", ["Esfahan", "isfahan", "اصفهان", "Isfahan Province"])
def test_a_province_cannot_be_added_in_another_spelling(post, name):
    Province.objects.create(name="Isfahan")
    assert "already stands for Isfahan" in post("stations_province_add", {"name": name})


def test_the_roughness_goes_with_the_surroundings_and_is_listed_first(post, administrator_client):
    place = Surroundings.objects.create(station=station(roughness=0.5))
    address = reverse("admin:analysis_surroundings_delete", args=[place.pk])
    assert "The roughness length of Town A: 0.5 m" in administrator_client.get(address).text
    before = Station.objects.get().version
    post("analysis_surroundings_delete", {"post": "yes"}, place.pk)
    town = Station.objects.get()
    assert (town.roughness, town.version > before) == (None, True)


def test_a_site_sent_twice_in_persian_digits_is_one_site(data_entry_client):
    town = station(latitude=34.5, longitude=47.5)
    values = {"station": town.pk, "name": "Ridge", "latitude": "۳۴٫۵۱", "longitude": "۴۷/۵"}
    address = reverse("add_candidate_site", args=[town.pk])
    first, second = (data_entry_client.post(address, values).url for _ in range(2))
    assert (first, CandidateSite.objects.get().latitude) == (second, 34.51)
    other = data_entry_client.post(address, values | {"name": "ridge", "latitude": "34.52"})
    assert "already has a site of this name" in other.text


def test_a_second_administrator_is_told_before_replacing_the_firsts_change(
    post, administrator_client
):
    town = station(elevation=100, timezone="UTC")
    address = reverse("admin:stations_station_change", args=[town.pk])

    def seen(page):
        return {"_seen": re.search(r'name="_seen" value="(\w+)"', page)[1]}

    values = STATION | {"name": town.name, "elevation": "100", "latitude": "30"}
    opened = seen(administrator_client.get(address).text)
    Station.objects.update(elevation=1370)
    page = post("stations_station_change", values | opened, town.pk)
    assert "Someone changed this" in page
    assert Station.objects.get().elevation == 1370
    assert post("stations_station_change", values | seen(page), town.pk) == ""


def crawl(role):
    """Follows one link of every kind that the role is offered, and counts those kinds."""
    client, waiting, seen = logged_in(user_in(role)), [("/", "")], {"/"}
    while waiting:
        address, origin = waiting.pop()
        response = client.get(address, follow=True)
        assert response.status_code == 200, (address, origin)
        if response.streaming or "text/html" not in response["Content-Type"]:
            continue
        assert "/login/" not in response.request["PATH_INFO"], (address, origin)
        assert not re.search(r" --(unit|timezone|station|\w+-column)", response.text), address
        for link in re.findall(r'<a [^>]*href="([^"#]+)', response.text):
            found = urljoin(address, html.unescape(link))
            kind = re.sub(r"\d+", "N", urlsplit(found).path)
            if found.startswith("/") and kind not in seen and "." not in kind:
                seen.add(kind)
                waiting.append((found, address))
    return len(seen)


@pytest.mark.parametrize("role", ["viewer", "data entry"])
def test_no_link_of_an_empty_site_is_forbidden(db, role):
    assert crawl(role) > 3


@pytest.mark.django_db(transaction=True)
class TestWithEveryKindOfRow:
    @pytest.fixture(autouse=True)
    def restored(self, no_drawing):
        printed("restore", RELEASES[0] / "backup.zip", "--replace")

    def test_a_scenario_in_use_cannot_be_deleted(self):
        run = OutlookRun.objects.get()
        address = reverse("admin:analysis_climateset_delete", args=[run.scenarios.get().pk])
        page = logged_in(user_in("administrator")).post(address, {"post": "yes"})
        assert "protected" in page.text
        assert run.scenarios.exists()

    @pytest.mark.parametrize("role", ["viewer", "data entry", "administrator"])
    def test_no_link_is_forbidden_and_no_page_names_a_flag(self, role, run_jobs):
        run_jobs()
        assert crawl(role) > (8 if role == "viewer" else 60)
