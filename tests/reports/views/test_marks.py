"""A file, a caption or a sum of money says what its page says of it."""

import io

import numpy as np
import pytest
from PIL import Image

from reports.browsing import responses
from reports.formatting.paragraphs import in_paragraphs
from stations import versions
from tests.analysis.siting.places import make_site, make_station, refresh
from tests.reports.made_up import add_station, readings
from tests.reports.reading import text_of
from tests.reports.views.test_downloads import book_of

TRIAL = "turbine=Vestas V112-3075&hub=120&price=70"
TRIED = "A trial, with: Turbine = Vestas V112-3075; Hub height (m) = 120; Price of a MWh = 70."
PROVISIONAL = "These sums are provisional"


@pytest.fixture
def caption(viewer_client, monkeypatch):
    """Gives the words that a downloaded chart has under its title."""
    subjects = []
    monkeypatch.setattr(
        responses, "titled", lambda chart, _title, subject: subjects.append(subject) or chart
    )

    def of(address):
        assert viewer_client.get(f"{address}&download=1").status_code == 200
        return " | ".join(subjects[-1])

    return of


def test_a_trials_files_say_what_was_tried_under_names_of_their_own(viewer_client, windy, caption):
    def get(file, query):
        return viewer_client.get(f"/stations/{windy.pk}/{file}?{query}")

    # The last two differ only past what a name has room for.
    queries = "", "price=70", f"{TRIAL}&years=20", f"{TRIAL}&years=25"
    for file, count in {
        "tables/returns.csv": 4,
        "workbook.xlsx": 4,
        "tables/months.csv": 1,
    }.items():
        assert len({get(file, query)["Content-Disposition"] for query in queries}) == count
    assert "trial-price_70" in get("charts/cash_flow.svg", "price=70")["Content-Disposition"]
    assert TRIED in get("tables/returns.csv", TRIAL).text
    assert (
        "A trial" not in get("tables/returns.csv", "").text + get("tables/months.csv", TRIAL).text
    )
    book = book_of(get("workbook.xlsx", TRIAL))
    assert TRIED in book["about"]["B5"].value
    assert TRIED in book["cash_flow"]["A2"].value
    assert TRIED in caption(f"/stations/{windy.pk}/charts/cash_flow.svg?{TRIAL}")
    assert "A trial" not in caption(f"/stations/{windy.pk}/charts/day.svg?{TRIAL}")


def test_a_candidate_sites_trial_says_so_too(viewer_client, province, caption):
    station = make_station(province=province)
    site = make_site(station, east=500)
    refresh(station)
    tried = viewer_client.get(f"/atlas/sites/{site.pk}/returns.csv?price=70")
    assert "trial-price_70" in tried["Content-Disposition"]
    assert "Price of a MWh = 70" in tried.text
    page = viewer_client.get(f"/atlas/sites/{site.pk}/?price=70")
    assert "Price of a MWh = 70" in caption(page.context["charts"]["cash_flow"].source)


def test_the_money_of_one_month_is_provisional(viewer_client, province):
    station = add_station("Long", readings(7, "2016-01-01", 1827), province=province)
    address = f"/stations/{station.pk}/?price=70"
    assert PROVISIONAL not in text_of(viewer_client.get(address))
    july = viewer_client.get(f"{address}&from=2020-07&to=2020-07")
    economics = july.context["economics"]
    assert "It pays back in" in economics.says["pays"]
    for said in (economics.says["pays"], economics.tables["returns"].note):
        assert PROVISIONAL in said
    assert PROVISIONAL in july.context["says"]["best_match"]
    assert "Will it pay? Provisional" in text_of(july)


def test_a_comparison_marks_the_right_station_and_keeps_its_caveats(viewer_client, caption):
    long = add_station("Long", readings(7, "2016-01-01", 1827), elevation=0)
    short = add_station("Short", readings(6, "2020-11-01", 40), elevation=0)
    both = f"?station={long.pk}&station={short.pk}"
    assert "provisional" not in caption(f"/compare/charts/rose_1.svg{both}")
    assert "provisional" in caption(f"/compare/charts/rose_2.svg{both}")
    assert caption(f"/compare/charts/day.svg{both}").endswith("provisional: Short")

    versions.touch([short.pk], neighbours=False)
    about = book_of(viewer_client.get(f"/compare/workbook.xlsx{both}"))["about"]
    said = [value for item, value in about.values if item == "Caveat: Short"]
    assert said[0] == "out of date, provisional"
    assert "Provisional: the record spans less than one full year." in said


@pytest.mark.parametrize("language", ["en", "fa"])
def test_a_long_caption_stays_within_its_chart(viewer_client, language):
    station = add_station("W" * 70 + " Airport", readings(7, days=40))
    address = f"/stations/{station.pk}/charts/cash_flow.png?download=1&{TRIAL}&rate=9&losses=12"
    content = viewer_client.get(address, headers={"accept-language": language}).content
    is_ink = np.asarray(Image.open(io.BytesIO(content)).convert("L"))[:150] < 200
    assert is_ink[:, 100:-100].any()
    assert not is_ink[:, :5].any()
    assert not is_ink[:, -5:].any()


def test_a_periods_readings_say_which_end_was_given(viewer_client, windy):
    for query, ending in {"from=2020-03": "from-2020-03-01", "to=2020-03": "to-2020-03-31"}.items():
        response = viewer_client.get(f"/stations/{windy.pk}/readings.csv?{query}")
        assert response["Content-Disposition"].endswith(f'readings-{ending}.csv"')


def test_a_long_text_is_split_between_its_sentences():
    assert in_paragraphs("It is 2.3 m. B? C. D. E.") == ["It is 2.3 m. B? C.", "D. E."]
    assert in_paragraphs("A. B. C. D.") == ["A. B. C. D."]
    assert in_paragraphs(" ") == []
