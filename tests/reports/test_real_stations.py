"""All 18 real stations through the product, where each figure must agree with itself."""

import io
import json
import re
from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np
import pandas as pd
import pytest
from django.core.management import call_command
from pytest import approx

from analysis.economics.assumptions import INDICATIVE, Size
from analysis.economics.terms import Terms
from analysis.files import read_stations
from analysis.results import assessment_for
from analysis.serialization import to_json
from analysis.turbines.catalogue import built_in
from analysis.wind.costs import match_of, with_costs
from analysis.wind.inputs import BaseDecision, Site, StepDecision
from analysis.wind.normals import against_normal
from analysis.wind.pipeline import assess
from analysis.wind.profiles import PROFILES
from reports.formatting import formats, labels, money
from reports.management.commands import assess as assess_command
from reports.models import Report
from reports.sentences import station as sentences
from scripts.validation.counting import PlainCount
from scripts.validation.records import counted, elevations, in_base_period, iran
from stations.models import Province, Station
from tests.reports.reading import text_of, words

pytestmark = pytest.mark.country

# By province, but the lone stations together.
GROUPS = {
    "Ardabil": (40700, 40708),
    "East Azerbaijan": (40704, 40706, 40710, 40713, 40716),
    "Sistan and Baluchestan": (40829, 40856, 40878, 40879, 40897, 40898),
    "the others": (40745, 40754, 40766, 40800, 40821),
}
HEADLINE = ("power_density", "mean_speed", "operating_hours")


def printed(*arguments):
    out = io.StringIO()
    call_command(*map(str, arguments), stdout=out)
    return out.getvalue()


def shown(verdict):
    """As every page rounds them."""
    return formats.power(verdict["power_density"]), formats.hours(verdict["operating_hours"])


def agrees_with_itself(found):
    verdict = found["verdict"]
    at_height = found["heights"][f"{verdict['height']:g}"]
    for name in (*HEADLINE, "resource_class"):
        assert verdict[name] == at_height[name] == found["whole"]["assessed"][name]
    top = np.inf if verdict["sheltered"] else verdict["power_density_high"]
    assert verdict["power_density_low"] < verdict["power_density"] < top
    assert verdict["feasible"] == (verdict["operating_hours"] >= 4000)
    assert bool(found["base_period"]) == (found["profile"]["key"] == "recommended")
    assert bool(verdict["caveat_kinds"]) == bool(found["caveats"])


def adds_up(found):
    whole = found["whole"]["assessed"]
    for parts in (found["months"], found["seasons"]):
        for name in ("operating_hours", "existence_hours", "energy_density"):
            assert sum(part["assessed"][name] for part in parts) == approx(whole[name], rel=1e-3)
    (curve,) = [each for each in found["durations"] if each["height"] == 50]
    above = dict(zip(curve["speeds"], curve["hours"], strict=True))
    assert above[3] - above[25] == approx(whole["operating_hours"])


@pytest.mark.parametrize("codes", GROUPS.values(), ids=GROUPS)
def test_the_commands_and_the_pages_agree(
    codes, shared, viewer_client, tmp_path, monkeypatch, no_drawing
):
    folder = shared / "data/iran"
    files = {code: next((folder / "observations").glob(f"{code}_*")) for code in codes}
    printed("load_stations", folder / "stations.csv")
    printed("ingest", *files.values())
    provinces = Province.objects.filter(stations__code__in=list(map(str, codes))).distinct()
    printed("report", *(each.name for each in provinces), "--month", "2024-11", "--out", tmp_path)
    once = cache(lambda path, options: read_stations([path], options))
    monkeypatch.setattr(assess_command, "read_stations", lambda f, o, *_, **__: once(f[0], o))

    for province in provinces:
        report = Report.objects.get(province=province)
        paper, overview = words(report), text_of(viewer_client.get(f"/provinces/{province.pk}/"))
        assert re.search(r"Data up to \d+ May 2024", paper)
        for station in province.stations.all():
            command = "assess", files[int(station.code)], "--elevation", station.elevation
            by_profile = {
                key: json.loads(printed(*command, "--json", "--profile", key))["stations"][0]
                for key in PROFILES
            }
            found = by_profile["recommended"]
            adds_up(found)
            for each in by_profile.values():
                agrees_with_itself(each)
                if (beside := each["recommended"]) and beside["height"] == 50:
                    assert beside == found["verdict"]
            power, hours = shown(found["verdict"])
            text = " ".join(printed(*command).split())
            assert re.search(rf"at 50 m: {power} W/m² \(.*?\), {hours} operating hours", text)

            # A stored station's spikes are also checked against its neighbours.
            stored = assessment_for(station)
            verdict = to_json(stored.verdict)
            whole = found["base_period"]["whole_record"]
            assert stored.base_period.whole_record == approx(whole, rel=0.01)
            for name in HEADLINE:  # one gale weighs more in a few years
                assert verdict[name] == approx(found["verdict"][name], rel=0.03)
            power, hours = shown(verdict)
            page = text_of(viewer_client.get(f"/stations/{station.pk}/"))
            name = labels.CLASSES[verdict["resource_class"]]
            for place in (page, paper):
                assert f"The resource is {name}: {power} W/m² at 50 m" in place
                assert f"would run {hours} hours a year" in place
                for caveat in stored.caveats:
                    assert formats.format_message(caveat) in place
                assert sentences.base_period(stored) in place
            if station.name == "Konarak":
                for place in (overview, paper, report.summary):
                    assert "Closed, and not ranked: Konarak" in place
                continue
            best = match_of(stored)
            factor = formats.capacity_factor(best.capacity_factor, sign=False)
            p50, p90 = formats.energy(best.p50), formats.energy(best.p90)
            assert f"{best.turbine} {factor} {p50} {p90}" in overview
            for place in (page, paper):
                assert re.search(rf"{best.turbine} [a-z ]* factor of (only )?{factor}%", place)
                if best.is_worth_costing:
                    assert f"{p50} MWh a year at P50 and {p90} at P90" in place
            if best.is_worth_costing:
                costs = money.amount(best.cost_p50), money.amount(best.cost_p90)
                assert " ".join(costs) in overview
                assert re.search(rf"{station.name} [^A-Z]* {factor}%? {costs[0]} ", paper)
            for place in (overview, paper):
                assert re.search(
                    rf"{station.name} (provisional )?{name} {power} [^A-Z]* {hours} ", place
                )
            for kind in set(verdict["caveat_kinds"]) - {"provisional", "sheltered"}:
                for place in (overview, paper, report.summary):
                    assert re.search(rf"{labels.CAVEATS[kind]} at [^.;]*{station.name}", place)


@pytest.mark.parametrize("name", ["ZABOL", "ARDEBIL", "TABRIZ", "IRANSHAHR"])
def test_the_v112s_cost_heat_and_seasons_agree_with_a_sum_by_hand(shared, name):
    record, elevation = iran(shared)[name], elevations(shared)[name]
    (curve,) = [each for each in built_in() if "V112" in each.name]
    prices = replace(INDICATIVE, sizes=(Size(0, 1200, 40),), terms=Terms(0.1, 20))
    result = with_costs(assess(record, Site(elevation=elevation), turbines=[curve]), prices)
    (found,) = result.yields
    assert found.cost_p50 == approx(3075 * (1200 * 0.11746 + 40) / found.p50, rel=1e-5)

    record = in_base_period(record[record.usable], result)
    plain, cool = PlainCount.of(record, elevation), ~(record.temperature > 40)
    month = record.time.astype("datetime64[M]").astype(int) % 12
    by_month = [replace(plain, hours=plain.hours * cool * (month == m)) for m in range(12)]
    counted = np.array([each.gross_energy(curve) for each in by_month])
    assert found.heat_loss == approx(1 - counted.sum() / plain.gross_energy(curve), abs=0.006)
    assert found.p50 == approx(0.9 * counted.sum(), rel=0.02)
    assert found.calendar.gregorian.months == approx(counted / counted.sum(), abs=0.003)


def test_the_groups_hold_every_station(shared):
    listed = pd.read_csv(shared / "data/iran/stations.csv").code
    assert sorted(code for codes in GROUPS.values() for code in codes) == sorted(listed)


def test_every_station_agrees_with_a_plain_count(shared):
    for name, record in iran(shared).items():
        for comparisons in counted(record, elevations(shared)[name]).values():
            assert [one for one in comparisons if abs(one.error) > one.limit] == [], name


def test_figures_that_were_worked_out_independently(shared):
    whole = [BaseDecision("whole")]
    found = {
        name: assess(record, Site(elevation=elevations(shared)[name]), decisions=whole)
        for name, record in iran(shared).items()
    }
    assert found["IRANSHAHR"].verdict.operating_hours == approx(4370, rel=0.005)
    assert found["PARS ABAD MOGHAN"].verdict.operating_hours == approx(4175, rel=0.005)
    assert found["ZABOL"].whole.air_density == approx(1.106, abs=0.001)
    assert found["ZABOL"].verdict.power_density == approx(761, rel=0.005)
    for name, month, ratio in (("IRANSHAHR", "2017-05", 1.63), ("CHAHBAHAR", "2011-04", 1.48)):
        ratios = {step.last_month_before: step.ratio for step in found[name].steps}
        assert ratios[month] == approx(ratio, abs=0.04)

    turns = {name: each.direction_steps for name, each in found.items() if each.direction_steps}
    expected = {
        "ARDEBIL": ("2010-04", -50),
        "SARAB": ("2004-06", 40),
        "ESFAHAN": ("2020-10", 60),
        "IRANSHAHR": ("2004", 40),
        "AHAR": ("2004", 30),
    }
    assert set(turns) == set(expected)
    for name, (month, degrees) in expected.items():
        first = turns[name][0]
        assert first.last_month_before[:4] == month[:4]
        assert abs(int(first.last_month_before[5:]) - int(month[5:] or 6)) <= (
            1 if month[5:] else 6
        )
        assert first.degrees == approx(degrees, abs=10)


@pytest.mark.parametrize("name", ["ZABOL", "PARS ABAD MOGHAN", "MASHHAD"])
def test_with_its_steps_accepted_a_station_comes_to_its_latest_level(shared, name):
    record = iran(shared)[name]
    plain = assess(record)
    steps = [
        StepDecision(each.last_month_before, "accepted") for each in plain.steps if each.unresolved
    ]
    since = np.datetime64(steps[-1].last_month_before) + 1
    latest = PlainCount.of(record[record.time >= since], elevation=0)
    for accepted in (steps, steps[-1:]):
        verdict = assess(
            record, Site(elevation=0), decisions=[*accepted, BaseDecision("whole")]
        ).verdict
        for figure in HEADLINE:
            assert getattr(verdict, figure) == approx(getattr(latest, figure)(50), rel=0.05)


def test_real_gales_off_the_hour_do_not_decide_kermanshah_s_class(shared):
    record = iran(shared)["KERMANSHAH"]
    on_the_hour = record.time.astype("datetime64[h]").astype(int) % 6 == 0
    kept = on_the_hour.copy()
    kept[np.argsort(np.where(on_the_hour | ~record.usable, 0, record.speed))[-10:]] = True
    whole = [BaseDecision("whole")]
    before, after = (assess(record[rows], decisions=whole) for rows in (on_the_hour, kept))
    plain = after.observed.power_density / before.observed.power_density
    assert after.verdict.power_density / before.verdict.power_density == approx(plain, abs=0.005)


def test_the_drifting_stations_have_one_verdict_each(db, shared, tmp_path, no_drawing):
    folder = shared / "data/iran/drifting"
    printed("load_stations", folder / "stations.csv")
    printed("ingest", *folder.glob("*.gz"))
    for subject in (["--national"], []):
        printed("report", *subject, "--month", "2024-04", "--out", tmp_path)
    answers = {report.subject: report.summary for report in Report.objects.all()}
    assert "Inspect the anemometer at Kahnuj, Anzali and Bam" in answers["The whole country"]
    assert "too little wind for turbines at Anzali" in answers["Gilan"]
    assert answers["Bushehr"].startswith("No station that still reports")
    assert "Closed, and not ranked: Bushehr (last reading December 2017)" in answers["Bushehr"]

    khor = assessment_for(Station.objects.get(name="Khor"))
    assert against_normal(khor, date(2024, 4, 1)).departure == approx(-0.02, abs=0.006)
