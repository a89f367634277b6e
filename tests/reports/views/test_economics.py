"""Costs, as an office enters them and as its readers meet them."""

import csv
import io
import re

import openpyxl
import pytest
from django.utils import translation
from pytest import approx

from analysis.economics.assumptions import INDICATIVE
from analysis.models.costs import CostSet, ProvinceCosts, assumptions_for
from analysis.recompute import recompute_now, stale_stations
from analysis.results import assessment_for
from reports.document.rendering import to_html
from reports.formatting import money
from reports.publishing import issuing
from stations.models import Station
from tests.analysis.siting.places import make_site, make_station, refresh
from tests.reports.api.conftest import client_of
from tests.reports.documents import APRIL
from tests.reports.made_up import add_station, readings
from tests.reports.reading import links_of, text_of, words

SETS = "/admin/analysis/costset/"
RECOVERY = 0.1 / (1 - 1.1**-20)
V112 = "Vestas V112-3075"


def entered(**changes):
    """A set in rials, as it would be typed."""
    fields = {
        "name": "Tender",
        "currency": "IRR",
        "dated": "1403/01/15",
        "source": "=A tender <b>",
        "rate": "۱۰٪",
        "years": "20",
        "price": "76,440,000",
        **dict.fromkeys(["price_growth", "cost_growth", "ageing", "loan_share", "loan_rate"], "0"),
        "tax_rate": "0",
        "sizes-0-from_power": "0",
        "sizes-0-capital": "۱٬۲۰۰٬۰۰۰٬۰۰۰",
        "sizes-0-running_cost": "40,000,000",
        "losses-0-name": "Wakes",
        "losses-0-percent": "10",
        "losses-1-name": "Dust",
        "losses-1-percent": "20",
        "later_prices-0-year": "11",
        "later_prices-0-price": "38,220,000",
    }
    for part, count in (("sizes", 1), ("losses", 2), ("later_prices", 1)):
        fields |= {f"{part}-TOTAL_FORMS": count, f"{part}-INITIAL_FORMS": 0}
    return fields | changes


def as_shown(response):
    """What a browser would send back from an admin's page."""
    forms = [response.context["adminform"].form]
    for inline in response.context["inline_admin_formsets"]:
        forms += [inline.formset.management_form, *inline.formset.forms]
    values = {field.html_name: field.value() for form in forms for field in form}
    seen = re.findall(r'name="_seen" value="(\w+)"', response.text)
    return {k: v for k, v in values.items() if v is not None and v is not False} | {"_seen": seen}


@pytest.fixture
def tender(administrator_client, province):
    assert administrator_client.post(SETS + "add/", entered()).status_code == 302
    chosen = CostSet.objects.get(name="Tender")
    ProvinceCosts.objects.create(province=province, cost_set=chosen)
    return chosen


def rows(response):
    assert response.status_code == 200
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def test_an_installation_starts_with_a_cost_and_no_tariff(viewer_client, windy):
    assert CostSet.objects.get().assumptions.loss == 0.1
    assert assumptions_for(None).sizes == INDICATIVE.sizes
    text = text_of(viewer_client.get(f"/stations/{windy.pk}/"))
    assert "By indicative costs, a MWh would cost" in text
    assert "No tariff has been entered" in text
    assert "Its net present value" not in text


def test_a_new_price_shows_everywhere_at_once_and_makes_nothing_stale(
    windy, quiet, viewer, viewer_client, request, no_drawing
):
    for page in ("/", f"/provinces/{windy.province_id}/"):
        viewer_client.get(page)  # which is then cached
    request.getfixturevalue("tender")
    assert not stale_stations().exists()
    found = assessment_for(windy)
    assert {one.site_class for one in found.yields if one.hub_height > 90} == {"II"}
    strong = (one for one in found.yields if one.turbine_class in ("I", "II"))
    best = max(strong, key=lambda one: one.capacity_factor)
    p50 = 0.72 * best.gross_energy
    cost = best.rated_power * (1.2e9 * RECOVERY + 4e7) / p50
    assert (found.best_yield.turbine, best.p50, best.cost_p50) == (
        best.turbine,
        approx(p50),
        approx(cost),
    )

    paper = words(to_html(issuing.prepare(windy.province, APRIL, full=True), "en"))
    home = text_of(viewer_client.get("/"))
    assert (best.turbine in home, f"{cost / 1e6:.4g} million" in home) == (True, True)
    pages = f"/stations/{windy.pk}/", f"/provinces/{windy.province_id}/"
    pages += (f"/compare/?station={windy.pk}&station={quiet.pk}",)
    for text in (paper, *(text_of(viewer_client.get(page)) for page in pages)):
        for figure in (
            best.turbine,
            f"{p50:,.0f}",
            f"{best.p90:,.0f}",
            f"{cost / 1e6:.4g} million",
        ):
            assert figure in text
    for stated in ("“Tender” of 3 April 2024", "=A tender <b>", "1,200,000,000", "Dust 20.00"):
        assert stated in paper
    assert "Price from year 11 38,220,000 rials" in paper

    ranked = rows(viewer_client.get("/ranking.csv?sort=cost"))[0]
    assert (float(ranked["Cost of a MWh at P50"]), ranked["Currency"]) == (approx(cost), "rials")
    api = client_of(viewer)
    listed = api.get(f"/api/v1/results?station={windy.code}").json()["items"][0]["best_match"]
    assert (listed["p50"], listed["cost_p50"]) == approx((p50, cost))
    own = api.get(f"/api/v1/economics/{windy.code}").json()
    revenue = p50 * 76.44e6 * (1 - 1.1**-10) / 0.1 * (1 + 0.5 * 1.1**-10)
    assert own["p50"]["npv"] == approx(revenue - cost * p50 / RECOVERY)
    assert [one["name"] for one in api.get("/api/v1/cost-assumptions").json()][1:] == ["Tender"]
    book = viewer_client.get(f"/stations/{windy.pk}/workbook.xlsx").content
    sheets = openpyxl.load_workbook(io.BytesIO(book))
    assert sheets["returns"]["E5"].value == approx(cost)
    assert sheets["energy_by_jalali_month"]["C17"].value == approx(p50)
    assert sheets["assumptions"]["B6"].data_type == "s"


def test_a_provinces_costs_follow_a_recompute(viewer_client, windy):
    page = f"/provinces/{windy.province_id}/"
    before = assessment_for(windy)
    assert f"{before.best_yield.p50:,.0f}" in text_of(viewer_client.get(page))
    windy.elevation = 1000  # thinner air
    windy.save()
    assert recompute_now([windy]) == []
    after = assessment_for(Station.objects.get(pk=windy.pk))
    assert after.verdict.recommendation == before.verdict.recommendation
    assert after.best_yield.p50 < 0.99 * before.best_yield.p50
    assert f"{after.best_yield.p50:,.0f}" in text_of(viewer_client.get(page))


def test_a_trial_lives_in_the_address_and_in_its_files(viewer_client, viewer, windy):
    asked = f"turbine={V112}&hub=120&capital=1,200&running_cost=40&rate=10&price=70&height=80"
    response = viewer_client.get(f"/stations/{windy.pk}/?{asked}")
    (returns,) = links_of(response, "tables/returns")
    likely, _low = rows(viewer_client.get(returns))
    p50 = float(likely["Net energy (MWh a year)"])
    assert float(likely["Cost of a MWh (US dollars)"]) == approx(
        3075 * (1200 * RECOVERY + 40) / p50
    )
    # The same turbine meets the same wind at 84 m over an anemometer that is lower in proportion.
    low = add_station("Low", readings(7), anemometer_height=7, elevation=0)
    assert p50 == approx(next(y.p50 for y in assessment_for(low).yields if y.turbine == V112))
    assert all("hub=120" in link for link in links_of(response, r"^\?.*height=100"))
    for chart in links_of(response, r"charts/(sensitivity|cash_flow|energy_by).*v=\w+&turbine"):
        assert viewer_client.get(chart).status_code == 200
    answer = client_of(viewer).get(f"/api/v1/economics/{windy.code}?{asked}").json()
    assert answer["turbine"]["p50"] == approx(p50)
    assert CostSet.objects.get().price is None


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ("rate=0.08", "Write 8 for 8%"),
        ("capital=-1", "Capital cost of a kW: Ensure this value is greater"),
        ("capital=0", "above 0"),
        ("capital=15000000", "for one kW"),
        ("price=0.07", "1,000 kWh"),
        ("years=0", "greater than or equal to 1"),
        ("hub=20", "does not fit a hub height of 20 m"),
        ("turbine=Gone", "valid choice"),
        ("price=nan", "Enter a number"),
    ],
)
def test_a_slip_in_a_trial_gets_no_figure(viewer_client, viewer, windy, asked, words):
    response = viewer_client.get(f"/stations/{windy.pk}/?{asked}")
    assert (response.status_code, links_of(response, "tables/returns")) == (400, [])
    assert words in text_of(response)
    assert viewer_client.get(f"/stations/{windy.pk}/workbook.xlsx?{asked}").status_code == 400
    assert client_of(viewer).get(f"/api/v1/economics/{windy.code}?{asked}").status_code == 422


def test_a_station_with_no_verdict_gets_no_cost(viewer_client, viewer, province):
    calm = add_station("Calm", readings(0), province=province)
    assert "Will it pay?" not in text_of(viewer_client.get(f"/stations/{calm.pk}/?price=70"))
    answer = client_of(viewer).get(f"/api/v1/economics/{calm.code}").json()
    assert (answer["p50"], bool(answer["no_cost"])) == (None, True)


def test_a_candidate_site_is_priced_by_its_province(viewer_client, tender, province):
    station = make_station(province=province)
    site = make_site(station, east=500)
    refresh(station)
    page = f"/atlas/sites/{site.pk}/"
    response = viewer_client.get(f"{page}?turbine={V112}&hub=100")
    assert "million rials a MWh" in text_of(response)
    likely, _low = rows(viewer_client.get(links_of(response, "returns")[0]))
    (usual,) = [r for r in rows(viewer_client.get(page + "turbines.csv")) if r["Turbine"] == V112]
    assert float(usual["Losses (%)"]) == approx(28)
    assert 1 < float(likely["Net energy (MWh a year)"]) / float(usual["P50 (MWh a year)"]) < 1.1
    assert viewer_client.get(links_of(response, "sensitivity.svg")[0]).status_code == 200
    assert "The wind here is known at 10, 30" in text_of(viewer_client.get(page + "?hub=101"))


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ({"rate": "0.1"}, "Write 10 for 10%"),
        ({"price": "76,440"}, "1,000 kWh"),
        ({"price": ""}, "none for the first year"),
        ({"years": "10"}, "years 2 to 10"),
        ({"sizes-0-capital": "-1"}, "greater than or equal to 0"),
        ({"sizes-0-from_power": "500"}, "smallest from 0 kW"),
        ({"sizes-0-running_cost": "40"}, "same currency"),
        ({"sizes-TOTAL_FORMS": 0}, "smallest from 0 kW"),
        ({"losses-0-percent": "90"}, "at most 90%"),
        ({"loan_rate": "20"}, "no size"),
        ({"dated": "2099"}, "has not come yet"),
        ({"name": "published  FIGURES"}, "already stands for"),
    ],
)
def test_a_set_that_makes_no_sense_is_not_stored(administrator_client, slip, words):
    assert words in text_of(administrator_client.post(SETS + "add/", entered(**slip)))
    assert CostSet.objects.count() == 1


def test_a_new_set_starts_with_the_usual_losses(administrator_client):
    offered = as_shown(administrator_client.get(SETS + "add/"))
    losses = {name: value for name, value in offered.items() if name.startswith("losses")}
    administrator_client.post(SETS + "add/", entered(is_default="on") | losses)
    usual = assumptions_for(None)
    assert (usual.name, usual.loss, usual.losses[-1].name) == ("Tender", 0.1, "Wakes")


def test_copying_a_second_user_and_deleting(administrator_client, tender):
    client, page = administrator_client, f"{SETS}{tender.pk}/change/"
    opened = as_shown(client.get(page))
    assert client.post(page, opened | {"name": "Copy", "_saveasnew": "1"}).status_code == 302
    assert CostSet.objects.get(name="Copy").assumptions.sizes == tender.assumptions.sizes

    assert client.post(page, opened | {"losses-1-percent": "5"}).status_code == 302
    assert "Someone changed this" in text_of(client.post(page, opened))
    assert tender.assumptions.loss == approx(1 - 0.9 * 0.95)
    emptied = as_shown(client.get(page)) | {"sizes-0-DELETE": "on"}
    assert "smallest from 0 kW" in text_of(client.post(page, emptied))

    for kept in (tender, CostSet.objects.get(built_in=True)):
        client.post(f"{SETS}{kept.pk}/delete/", {"post": "yes"})
    assert CostSet.objects.count() == 3


@pytest.mark.parametrize(
    ("value", "english", "persian"),
    [
        (52.34, "52", "۵۲"),
        (764_400, "764,400", "۷۶۴٬۴۰۰"),
        (999_999.9, "1 million", "۱ میلیون"),
        (7_644_000, "7.64 million", "۷٫۶۴ میلیون"),
        (2.016e12, "2,016 billion", "۲٬۰۱۶ میلیارد"),
        (-1.23456e11, "−123.5 billion", "\u200e−۱۲۳٫۵ میلیارد"),
        (5.04e15, "5,040 trillion", "۵٬۰۴۰ هزار میلیارد"),
    ],
)
def test_long_amounts_are_in_words(value, english, persian):
    assert money.amount(value) == english
    with translation.override("fa"):
        assert money.amount(value) == persian


def test_a_typed_cost_is_the_tried_turbines_alone(viewer_client, windy):
    """The EWT is too weak, so another turbine is suggested, at a cost that must not move."""

    def suggested(query):
        text = text_of(viewer_client.get(f"/stations/{windy.pk}/?turbine=EWT DW61-1000{query}"))
        return re.search(
            r"The cheapest that is strong enough is the (.*?): (\d+) US", text
        ).groups()

    windy.anemometer_height = 5  # which makes every hub windier
    windy.save()
    assert recompute_now([windy]) == []
    best = assessment_for(windy).best_yield
    expected = f"{best.turbine} at {best.hub_height:g} m", f"{best.cost_p50:.0f}"
    assert suggested("") == suggested("&running_cost=43") == suggested("&capital=3000") == expected


def test_a_hopeless_site_says_so_in_place_of_a_cost(viewer_client, province, no_drawing):
    station = add_station("Still", readings(2.2, calm=0), province=province, elevation=0)
    cost = money.amount(assessment_for(station).best_yield.cost_p50)
    paper = words(to_html(issuing.prepare(province, APRIL), "en"))
    pages = "/", f"/stations/{station.pk}/", f"/provinces/{province.pk}/"
    for text in (paper, *(text_of(viewer_client.get(page)) for page in pages)):
        assert "too little wind" in text.lower()
        assert not re.search(rf"{cost} (US|\d+ US)|would cost", text)
    tried = text_of(viewer_client.get(f"/stations/{station.pk}/?price=70"))
    assert f"would cost {cost} US dollars" in tried


def test_the_capacity_factor_leads_until_the_office_has_costs(
    administrator_client, viewer_client, windy, request
):
    page, invitation = f"/stations/{windy.pk}/", "Enter the office's own costs and tariff"
    for address in ("/", page, f"/provinces/{windy.province_id}/"):
        assert invitation in text_of(administrator_client.get(address))
        assert invitation not in text_of(viewer_client.get(address))
    text = text_of(viewer_client.get(page))
    assert text.index("net capacity factor of") < text.index("would cost")
    request.getfixturevalue("tender")
    text = text_of(administrator_client.get(page))
    assert text.index("would cost") < text.index("net capacity factor of")
    assert invitation not in text


@pytest.mark.parametrize(
    ("times_the_cost", "heading", "verdict", "headline"),
    [
        (2, "A turbine would pay", "it pays, at P90 too", "Zabol is worth pursuing"),
        (1.02, "Marginal for turbines", "it pays at P50, but not at P90", "marginal at Zabol"),
        (0.98, "A turbine would not pay", "it does not pay", "would not pay at Zabol"),
    ],
)
def test_the_recommendation_agrees_with_the_tariff(
    viewer_client, windy, times_the_cost, heading, verdict, headline
):
    CostSet.objects.update(price=times_the_cost * assessment_for(windy).best_yield.cost_p50)
    text = text_of(viewer_client.get(f"/stations/{windy.pk}/"))
    assert (heading in text, verdict in text) == (True, True)
    assert headline in text_of(viewer_client.get(f"/provinces/{windy.province_id}/"))


def test_all_stations_are_ranked_by_one_turbine(viewer_client, windy):
    gale = add_station("Gale", readings(10), elevation=0)
    mild = add_station("Mild", readings(4.5), elevation=0)
    listed = rows(viewer_client.get(f"/ranking.csv?turbine={V112}"))
    own = {
        station.name: next(one for one in assessment_for(station).yields if one.turbine == V112)
        for station in (windy, gale, mild)
    }
    assert [row["Station"] for row in listed] == sorted(own, key=lambda name: -own[name].p50)
    for row in listed:
        factor = 100 * own[row["Station"]].p50 / (3.075 * 8760)
        assert (row["Turbine"], float(row["Capacity factor (%)"])) == (V112, approx(factor, 1e-3))
    against = {row["Station"]: row["Against the turbine"] for row in listed}
    assert (against["Gale"], against["Mild"]) == ("turbine too weak", "")
    assert viewer_client.get("/?turbine=Gone").context["wanted"].turbine == ""


def test_costs_in_two_currencies_are_ranked_apart(viewer_client, windy, tender):
    for name, mean in {"Fresh": 8, "Mild": 5, "Still": 2}.items():
        add_station(name, readings(mean), elevation=0)
    expected = {"cost": "Zabol Fresh Mild Still", "-cost": "Zabol Mild Fresh Still"}
    for order, names in expected.items():
        page = viewer_client.get(f"/?turbine={V112}&sort={order}")
        assert [entry.name for entry in page.context["page"]] == names.split()
        assert "cannot be ranked together" in text_of(page)
        assert "million rials" in text_of(page)
    assert "cannot be ranked together" not in text_of(viewer_client.get(f"/?turbine={V112}"))


def test_with_a_tariff_lists_show_payback_and_name_their_cost_sets(viewer_client, windy, request):
    province = f"/provinces/{windy.province_id}/"
    assert "Payback at P50" not in text_of(viewer_client.get(province))
    request.getfixturevalue("tender")
    other = add_station("Other", readings(6), elevation=0)
    best = assessment_for(windy).best_yield
    # Within the first price's ten years, every year repays the same.
    years = best.rated_power * 1.2e9 / (best.p50 * 76.44e6 - best.rated_power * 4e7)
    assert years < 10
    both = f"?station={windy.pk}&station={other.pk}"
    (own,) = rows(viewer_client.get(f"{province}tables/costs.csv"))
    compared = rows(viewer_client.get(f"/compare/tables/costs.csv{both}"))
    assert [float(row["Payback at P50 (years)"]) for row in (own, compared[0])] == approx(
        [years] * 2
    )
    assert [row["Cost set"] for row in compared] == ["Tender", "Published figures"]
    assert compared[1]["Payback at P50 (years)"] == ""
    for page in (province, f"/compare/{both}"):
        said = text_of(viewer_client.get(page))
        assert "the set “Tender”" in said
        assert "a tariff of 76.44 million rials" in said
    CostSet.objects.filter(name="Tender").update(price=2e7)
    cheap = rows(viewer_client.get(f"{province}tables/costs.csv"))[0]
    assert cheap["Payback at P50 (years)"] == "never"
