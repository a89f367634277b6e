import numpy as np
import pytest

from analysis.models import Profile, ProvinceProfile
from analysis.recompute import recompute_now
from stations.models import Province, Station
from tests.reports.made_up import add_report, add_station, readings
from tests.reports.reading import links_of, text_of


def compare(client, *stations, query=""):
    return client.get("/compare/?" + "".join(f"station={s.pk}&" for s in stations) + query)


def test_a_province_gives_its_answer_ranking_and_months(viewer_client, province, windy, quiet):
    add_station("Khash", province=province)
    response = viewer_client.get(f"/provinces/{province.pk}/")
    assert "Zabol is worth pursuing for wind turbines." in text_of(response)
    ranking, months = (response.context["tables"][key] for key in ("ranking", "power_by_month"))
    assert [row[:2] for row in ranking.values()] == [
        ["Zabol", "good"],
        ["Iranshahr", "poor"],
        ["Khash", "no verdict"],
    ]
    assert [len(row) for row in months.values()] == [13, 13]
    for address in links_of(response, rf"^/provinces/{province.pk}/\w"):
        assert viewer_client.get(address).status_code == 200, address


def test_figures_of_an_earlier_profile_are_not_ranked(viewer_client, province, windy, quiet):
    ProvinceProfile.objects.create(province=province, profile=Profile.objects.get(key="sistan"))
    address = f"/provinces/{province.pk}/"
    waiting = text_of(viewer_client.get(address))
    assert "The figures are being computed." in waiting
    assert "2 stations are out of date" in waiting

    recompute_now([windy, quiet])
    response = viewer_client.get(address)
    assert "By the recommended profile: Zabol is worth pursuing" in text_of(response)
    ranking = response.context["tables"]["ranking"]
    zabol = dict(
        zip((column.title for column in ranking.columns), ranking.values()[0], strict=True)
    )
    assert zabol["Power density"] > 1.15 * zabol["Power density, recommended profile"]


def test_a_province_with_no_stations_says_so(viewer_client, db):
    empty = Province.objects.create(name="Qom")
    response = viewer_client.get(f"/provinces/{empty.pk}/")
    assert "No station has enough data" in text_of(response)
    for address in links_of(response, r"xlsx|geojson"):
        assert viewer_client.get(address).status_code == 200


def test_the_archive_serves_every_revision(viewer_client, province):
    first, second = add_report(province), add_report(province, pdf=None, revision=2)
    response = viewer_client.get(f"/provinces/{province.pk}/")
    files = [viewer_client.get(address) for address in links_of(response, "^/reports/")]
    assert [file.getvalue() for file in files] == [
        b"<p>The report</p>",
        b"%PDF-1.7",
        b"<p>The report</p>",
    ]
    assert files[1]["Content-Disposition"] == 'attachment; filename="sistan-2020-12-en.pdf"'
    assert viewer_client.get(f"/reports/{second.pk}/").getvalue() == b"<p>The report</p>"
    first.pdf.storage.delete(first.pdf.name)
    assert viewer_client.get(f"/reports/{first.pk}/").status_code == 404


def test_a_comparison_uses_one_profile_and_height(viewer_client, province, windy):
    ProvinceProfile.objects.create(province=province, profile=Profile.objects.get(key="sistan"))
    twin = add_station("Zabol", readings(7), elevation=0)
    response = compare(viewer_client, windy, twin, query="height=80")
    one, other = response.context["tables"]["verdicts"].values()
    assert (one[0], other[0]) == ("Zabol (40001)", "Zabol (40002)")
    assert one[1:] == other[1:]
    assert "Verdicts at 80 m" in text_of(response)
    for address in links_of(response, r"^/compare/(tables|charts/(?!rose_2).*\?station.*v=\w+&h)"):
        assert viewer_client.get(address).status_code == 200, address


def test_two_to_six_stations_are_compared(viewer_client):
    stations = Station.objects.bulk_create(Station(code=n, name=f"S{n}") for n in range(7))
    assert "tables" not in compare(viewer_client, stations[0], stations[0]).context
    assert "tables" not in compare(viewer_client, stations[0], query="station=x&station=0").context
    response = compare(viewer_client, *stations)
    assert len(response.context["tables"]["verdicts"].rows) == 6
    assert "the first six" in text_of(response)
    assert viewer_client.get("/compare/tables/verdicts.csv").status_code == 400


def test_names_stay_text_on_every_page(viewer_client, quiet):
    name = '<i>"Zabol" & $x$</i>'
    province = Province.objects.create(name=name)
    odd = add_station(name, readings(6, days=40), province=province, latitude=30, longitude=60)
    pages = "/", f"/provinces/{province.pk}/", f"/stations/{odd.pk}/", "/compare/"
    for response in (*map(viewer_client.get, pages), compare(viewer_client, odd, quiet)):
        assert "<i>" not in response.text
        assert name in text_of(response)


def test_a_province_takes_a_period_profile_and_height(viewer_client, province, windy, quiet):
    query = "?profile=sistan&height=80&from=2020-03&to=2020-08"
    page = viewer_client.get(f"/provinces/{province.pk}/{query}")
    ranking = page.context["tables"]["ranking"]
    shown = dict(zip((each.title for each in ranking.columns), ranking.values()[0], strict=True))
    speed = readings(7)["speed"][60 * 8 : 244 * 8]
    windy_hours = 0.5 * 1.225 * np.mean(speed[speed > 0] ** 3) * 8 ** (3 / 7)
    assert shown["Power density"] == pytest.approx(windy_hours, rel=0.02)
    own = viewer_client.get(f"/stations/{windy.pk}/{query}").context["assessment"]
    assert shown["Power density"] == own.verdict.power_density
    assert viewer_client.get(f"/provinces/{province.pk}/?from=soon").status_code == 400


def test_a_period_with_no_readings_says_which_years_there_are(
    viewer_client, province, windy, quiet
):
    both = f"/compare/?station={windy.pk}&station={quiet.pk}&"
    for address in (f"/stations/{windy.pk}/?", f"/provinces/{province.pk}/?", both):
        said = text_of(viewer_client.get(f"{address}from=2010&to=2012"))
        assert "The record has the years 2020." in said, address
