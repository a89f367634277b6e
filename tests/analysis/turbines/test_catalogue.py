import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management.sql import emit_post_migrate_signal
from django.urls import reverse

from analysis.models.turbines import Turbine, active_curves
from analysis.turbines.catalogue import built_in
from analysis.turbines.reading import read_curve
from stations.models import Station
from tests.analysis.turbines.curves import PLAIN, wtg
from windsite.core.messages import Refusal

ADD = "admin:analysis_turbine_add"


@pytest.fixture
def version(db):
    station = Station.objects.create(code="1", name="One")
    return lambda: Station.objects.get(pk=station.pk).version


@pytest.fixture
def v47(db):
    return Turbine.objects.get(name="Vestas V47-660")


def change_page(turbine):
    return reverse("admin:analysis_turbine_change", args=[turbine.pk])


def errors(response):
    return {name: " ".join(texts) for name, texts in response.context["adminform"].errors.items()}


@pytest.mark.parametrize("curve", built_in(), ids=lambda curve: curve.name)
def test_built_in_rotors_are_as_efficient_as_real_ones(curve):
    speeds = np.arange(5, 12, 0.5)
    in_the_wind = 1.225 / 2 * np.pi * (curve.rotor_diameter / 2) ** 2 * speeds**3 / 1000
    assert 0.28 < (curve.power_at(speeds) / in_the_wind).max() < 0.52


def test_the_built_in_v112_has_the_curve_of_its_wasp_file(shared):
    theirs = read_curve(shared / "data/atlas/turbines/wtg/Vestas_V112-3.0_MW.wtg")
    (ours,) = [curve for curve in built_in() if "V112" in curve.name]
    assert ours.power_at(theirs.speeds) == pytest.approx(theirs.power, rel=0.01)


def test_a_new_database_has_the_built_in_turbines(v47):
    assert active_curves() == built_in()
    assert v47.curve.power_at(np.array([3.9, 24, 25.1])) == pytest.approx([0, 660, 0], rel=0.01)
    assert "BSD" in v47.source


def test_a_later_migration_leaves_the_catalogue_as_staff_made_it(v47):
    v47.delete()
    emit_post_migrate_signal(0, False, "default")
    assert len(active_curves()) == len(built_in()) - 1


@pytest.mark.parametrize(
    ("change", "stale"),
    [({"hub_height": 55}, True), ({"active": False}, True), ({"source": "x"}, False)],
)
def test_a_change_that_affects_yields_makes_stations_stale(version, v47, change, stale):
    before = version()
    vars(v47).update(change)
    v47.save()
    assert (version() > before) == stale


def test_deleting_turbines_makes_stations_stale(version):
    before = version()
    Turbine.objects.filter(rated_power__gt=1000).delete()
    assert version() > before


def test_a_senseless_curve_cannot_be_saved(v47):
    v47.cut_out = 2
    with pytest.raises(Refusal):
        v47.save()


def test_a_wtg_file_alone_is_enough(administrator_client, version):
    before = version()
    file = SimpleUploadedFile("t.wtg", wtg(1.225).encode())
    assert administrator_client.post(reverse(ADD), {"file": file, "active": 1}).status_code == 302
    (curve,) = (curve for curve in active_curves() if curve.name == "Test 1650")
    assert (curve.rated_power, curve.hub_height, curve.cut_out) == (1650, 78, 20)
    assert version() > before


def test_a_name_from_a_file_must_be_new_too(administrator_client, v47):
    file = SimpleUploadedFile("t.wtg", wtg(1.225).replace("Test 1650", v47.name).encode())
    assert "exists" in errors(administrator_client.post(reverse(ADD), {"file": file}))["name"]


def test_a_name_from_a_file_must_fit(administrator_client):
    file = SimpleUploadedFile("t.wtg", wtg(1.225).replace("Test 1650", "x" * 200).encode())
    assert "120" in errors(administrator_client.post(reverse(ADD), {"file": file}))["name"]


def test_typed_points_need_what_they_do_not_give(administrator_client):
    response = administrator_client.post(reverse(ADD), {"typed": PLAIN})
    assert errors(response).keys() == {"name", "hub_height"}
    administrator_client.post(reverse(ADD), {"typed": PLAIN, "name": "Mine", "hub_height": 70})
    assert Turbine.objects.get(name="Mine").points[2] == [8.5, 900]


@pytest.mark.parametrize(
    ("change", "field", "reason"),
    [
        ({"typed": PLAIN.replace("900", "x")}, "typed", "Line 4"),
        ({"file": SimpleUploadedFile("t.csv", b"\x89PNG\x00\x01")}, "file", "No power curve"),
        ({"rated_power": 1.65}, "__all__", "Give both in kW"),
        ({"hub_height": "tall"}, "hub_height", "number"),
    ],
)
def test_a_bad_entry_is_explained_and_changes_nothing(
    administrator_client, v47, change, field, reason
):
    entry = {"typed": PLAIN, "name": "Mine", "hub_height": 70} | change
    assert reason in errors(administrator_client.post(change_page(v47), entry))[field]
    assert active_curves() == built_in()


def test_saving_the_page_as_it_is_shown_changes_nothing(administrator_client, version):
    before = version()
    for turbine in Turbine.objects.all():
        shown = administrator_client.get(change_page(turbine)).context["adminform"].form.initial
        assert administrator_client.post(change_page(turbine), shown).status_code == 302
    assert (active_curves(), version()) == (built_in(), before)


def test_data_entry_staff_may_look_but_not_change(data_entry_client, v47):
    page = data_entry_client.get(change_page(v47)).content.decode()
    assert "<polyline" in page
    assert "<textarea" not in page
    assert data_entry_client.post(change_page(v47), {"typed": PLAIN}).status_code == 403
