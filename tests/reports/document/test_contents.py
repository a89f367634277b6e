"""What the report says, read from its HTML."""

import re
from dataclasses import replace

import numpy as np
import pytest

from analysis.wind import normals
from analysis.wind.costs import match_of
from analysis.wind.profiles import PROFILES
from reports.document import changes
from reports.document.contents import Chapter
from reports.sentences import month as month_sentences
from reports.sentences import province as province_sentences
from reports.sentences import station as sentences
from stations.records import Frequencies, Means, Record
from tests.reports.documents import APRIL, assessed, hours, html_of, windy
from tests.reports.reading import words

pytestmark = pytest.mark.usefixtures("no_drawing")
YEAR = hours("2023-05-01", "2024-04-30")
LEAKS = re.compile(r"\b(nan|inf|None|True|False)\b|%\(|\{[{%]")
MONTHS = np.arange("2010-01", "2024-05", dtype="datetime64[M]").astype("datetime64[D]")


@pytest.mark.parametrize("language", ["en", "fa"])
@pytest.mark.parametrize(
    ("measurements", "reason"),
    [
        (None, "There are no readings"),
        (Record.of(YEAR, np.zeros(len(YEAR))), "Every reading is calm"),
        (Record.of(YEAR[:1], [5.0]), "The record is a single reading"),
        (Record.of(YEAR, np.full(len(YEAR), np.nan)), "There are no readings"),
        (Means("month", MONTHS, 4 + np.sin(np.arange(len(MONTHS)))), "Means serve for trends"),
    ],
)
def test_a_record_that_supports_no_verdict_says_why(measurements, reason, language):
    text = words(html_of({"Khash": assessed(measurements)}, language, month=APRIL))
    assert not LEAKS.search(text)
    if language == "en":
        assert reason in text
        assert "No station has enough data for a verdict" in text
        assert "The resource is" not in text


def test_a_frequency_table_has_a_verdict_but_no_seasons():
    table = Frequencies([0, 1, 2, 3, 4, 5, 6, 7], [50, 60, 150, 200, 160, 90, 40, 10])
    text = words(html_of({"Marvast": assessed(table), "Zabol": assessed(table)}, month=APRIL))
    assert "The resource is poor" in text
    assert "Seasons and the daily cycle" not in text
    assert not LEAKS.search(text)


def test_every_kind_of_result_is_there(long_assessment):
    found = long_assessment
    text = words(html_of({"Zabol": found}, month=APRIL, full=True))
    expected = [
        *(f"{fit.k:.3f} {fit.c:.3f}" for fit in found.fits),
        *(f"{fit.chi_square:,.0f} {fit.degrees_of_freedom}" for fit in found.fits),
        *(f"{row.power_density:,.0f} {row.mean_speed:.2f}" for row in found.whole.heights),
        *(f"{row.energy_density:,.0f} {row.operating_hours:,.0f}" for row in found.whole.heights),
        *(f"{month.readings:,} {month.mean_speed:.2f} {month.std:.2f}" for month in found.months),
        *(f"{year.key} {year.readings:,} {year.mean_speed:.2f}" for year in found.years),
        *(each.turbine for each in found.yields if each.rated_power >= 1650),
        "Turbine yields (the chief 6 of 11)",
        *(f"{each.low:.1f} {each.high:.1f}" for each in found.extremes.return_speeds),
        *(
            " ".join(f"{v:.1f}" for v in each.speeds.values())
            for each in found.extremes.rare_speeds
        ),
        f"{np.floor(10 * found.verdict.highest_cut_in) / 10} m/s",
        "percentiles of speed",
        "December 2018 significant",
        "The trend is undetermined: these years have a step",
        "The base period is 2021–2024",
    ]
    assert len(expected) > 90
    assert [piece for piece in expected if piece not in text] == []
    assert not LEAKS.search(text)


def test_a_published_profile_stands_beside_what_the_readings_support():
    # Windy half the time, as at Marvast: a study that leaves calms out doubles the power.
    record = windy("2023-05-01", "2024-04-30", scale=5.2)
    record.speed[np.random.default_rng(2).random(len(record)) < 0.52] = 0
    study = assessed(record, PROFILES["sistan"])
    text = words(html_of({"Marvast": study}))
    assert study.verdict.power_density > 1.9 * study.recommended.power_density
    assert f"recommended profile gives {study.recommended.power_density:.0f} W/m²" in text
    assert "the same records give this answer: No station can be judged" in text


@pytest.mark.parametrize("full", [False, True])
def test_persian_has_its_own_digits_dates_and_terms(long_assessment, full):
    html = html_of({"زابل": long_assessment}, "fa", month=APRIL, full=full)
    text = words(html)
    assert '<html lang="fa" dir="rtl">' in html
    for term in ["چگالی توان باد", "گلباد", "ساعات موجودیت باد", "۱۱ اردیبهشت ۱۴۰۳"]:
        assert term in text
    names = re.sub(r"\u200e\S[^\u200e۰-۹]*\u200e|P[579][05]|Windsite \S+", "", text)
    assert not re.search(r"[0-9]|[a-z]{4}", names.replace("PMFred", ""))
    assert not full or ("\u200e−" in text and "توزیع ویبول" in text)
    assert not re.search("[^\u200e]−", text)


def test_names_stay_text(long_assessment):
    name = '<img src="a.png"><!--seam--></style>'
    html = html_of({name: long_assessment})
    assert 'a.png">' not in html
    assert html.count("<!--seam-->") == html_of({"Zabol": long_assessment}).count("<!--seam-->")
    assert name in words(html)


def test_a_record_that_stopped_long_ago_carries_that_caveat():
    old = assessed(windy("2020-01-01", "2020-11-23"))
    assert "The record stops on 23 November 2020" in words(html_of({"Konarak": old}, month=APRIL))


def aprils(*speeds, last_day=30):
    """An April at each mean speed, the last in 2024."""
    times = [hours(f"{year}-04-01", f"{year}-04-30") for year in range(2025 - len(speeds), 2024)]
    times.append(hours("2024-04-01", f"2024-04-{last_day:02}"))
    swings = [v + np.resize([-1, 1], len(time)) for v, time in zip(speeds, times, strict=True)]
    record = Record.of(np.concatenate(times), np.concatenate(swings))
    return normals.against_normal(assessed(record), APRIL)


def test_a_month_is_set_against_the_same_month_of_earlier_years():
    month = aprils(3, 4, 8, 6)
    assert (month.normal_speed, month.departure) == pytest.approx((5, 0.2))
    assert (month.rank, month.out_of) == (2, 4)
    assert month_sentences.summary(APRIL, {"Zabol": month}) == (
        "On the whole, April 2024 was windier than normal. "
        "At Zabol the departure in mean speed is +20%."
    )


def test_a_few_days_or_a_few_years_are_not_compared():
    assert aprils(3, 4, 8, 6, last_day=5).departure is None
    assert aprils(4, 8, 6).departure is None


def test_changes_name_the_station_and_both_verdicts():
    before, after = (
        changes.figures_of([Chapter(assessed(windy("2023-05-01", "2024-04-30", c)), label="1")])
        for c in (5, 7)
    )
    total, verdict, power, turbine, cost = changes.differences(before, after, {"1": "Zabol"})
    assert total == "The number of readings is the same. The verdict has changed at 1 station."
    assert verdict == (
        "Zabol went from fair (screening: small turbines) to good (screening: utility-scale "
        "turbines)."
    )
    assert power.endswith("(+174%).")  # (7/5)³ = 2.744
    assert turbine.startswith("At Zabol the best match is now the ")
    assert cost.startswith("At Zabol the cost of a MWh went from ")
    del before["1"]["method"]  # as the first release stored them
    assert "method has changed" in changes.differences(before, after, {})[0]
    assert changes.differences(after, {}, {})[1] == "1 no longer has figures in the report."


def test_a_figure_just_short_of_a_limit_is_not_rounded_onto_it(long_assessment):
    close = {"power_density": 99.6, "operating_hours": 3999.97}
    verdict = replace(long_assessment.verdict, **close, resource_class="poor", feasible=False)
    station = replace(long_assessment, verdict=verdict)
    assert "poor: 99.6 W/m²" in sentences.verdict(station)
    assert "3,999.97 hours a year, short of the 4,000" in sentences.feasibility(station)


@pytest.mark.parametrize(
    ("prospects", "headline"),
    [
        (["marginal", "promising", "pays"], "B and C are worth pursuing for wind turbines."),
        (["unlikely", "marginal"], "turbines would be marginal at B."),
        (["does_not_pay", "hopeless", "sheltered"], "No station's readings make a case"),
        (["sheltered"], "No station can be judged"),
        (["pays"] * 8, "A, B and 6 other stations are worth pursuing"),
    ],
)
def test_the_answer_follows_the_cost_and_not_the_screening(long_assessment, prospects, headline):
    match = match_of(long_assessment)
    found = (replace(match, prospect=prospect) for prospect in prospects)
    matches = dict(zip("ABCDEFGH", found, strict=False))
    verdicts = dict.fromkeys(matches, long_assessment.verdict)
    assert headline in province_sentences.answer(verdicts, matches=matches)[0]


def test_a_report_says_when_a_base_period_or_a_recommendation_has_moved(long_record):
    before, after = (
        changes.figures_of([Chapter(assessed(record), label="1")])
        for record in (long_record[long_record.time < np.datetime64("2019")], long_record)
    )
    before["1"]["prospect"], after["1"]["prospect"] = "unlikely", "promising"
    news = changes.differences(before, after, {"1": "Zabol"})
    assert "At Zabol the base period now begins in January 2021, and not in January 2012." in news
    assert "At Zabol the recommendation went from “unlikely to pay” to “worth pursuing”." in news


def test_a_normal_is_of_five_years_and_never_crosses_a_large_step(long_record):
    assert aprils(20, 2, 3, 4, 5, 6, 5).departure == pytest.approx(0.25)
    stepped = assessed(long_record)  # whose speeds fall by a third after 2018
    by_year = {y: normals.against_normal(stepped, APRIL.replace(year=y)) for y in range(2018, 2025)}
    assert [month.years for month in by_year.values()] == [5, 0, 1, 2, 3, 4, 5]
    assert [year for year, month in by_year.items() if month.after_step] == [2019, 2020, 2021]
    assert [year for year, month in by_year.items() if month.departure is None] == [
        2019,
        2020,
        2021,
    ]
