"""Against SAM and numpy-financial, whose results are in the cases, and against derivations."""

import io
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from django.core.management import CommandError, call_command
from pytest import approx

from analysis.economics import appraisal
from analysis.economics.appraisal import Project, appraise, levelised_cost
from analysis.economics.assumptions import INDICATIVE, Size, combined_loss, prospect, swings
from analysis.economics.terms import Terms
from windsite.core.messages import Refusal

CASES = json.loads((Path(__file__).parents[2] / "cases/data/economics.json").read_text())
FLAT = "--capital 15000000 --energy 30000 --price 70 --running-cost 450000 --rate 8% --years 20"
PROJECT, TERMS = Project(15e6, 30000, 450000), Terms(0.08, 20, 70)


def printed(arguments):
    out = io.StringIO()
    call_command("economics", *arguments.split(), stdout=out)
    return out.getvalue()


def found(arguments):
    return json.loads(printed(arguments + " --json"))


@pytest.mark.parametrize(
    "name", ["2_flat", "3_growth_and_ageing", "5_iran_shaped_tariff", "6_never_pays_back"]
)
def test_the_reference_cases(name):
    case = CASES[name]
    result = found(
        "--capital {capex} --energy {year1_MWh} --price {price_per_MWh} --years {years} "
        "--running-cost {year1_opex} --rate {discount_rate} --ageing {degradation} "
        "--price-growth {price_growth} --cost-growth {opex_growth} --price-from 11={later}".format(
            **case["inputs"],
            later=case["inputs"]["price_per_MWh"] * case["inputs"]["price_factor_from_year_11"],
        )
    )
    for key in ("npv", "irr", "payback_years", "discounted_payback_years"):
        assert result[key] == (case[key] and approx(case[key], rel=2e-4)), key
    assert result["lcoe"] == approx(case["lcoe_per_MWh"], rel=1e-6)
    cash = [result["cash_flow"][year]["cash"] for year in (1, 11, -1)]
    assert cash == approx(case["cash_year_1_11_last"])
    assert ("It never pays back." in result["notes"]) == (case["payback_years"] is None)


def test_a_loan_and_tax():
    case = CASES["4_loan_and_tax"]
    result = found(
        f"{FLAT} --loan-share 60% --loan-rate 0.07 --loan-years 10 --tax-rate 25% "
        "--depreciation-years 10"
    )
    assert {key: result[key] for key in ("npv", "irr")} == approx(case["SAM_equity"], rel=1e-4)
    cash = [result["cash_flow"][year]["cash"] for year in (0, 1, 10, 11)]
    assert cash == approx(case["cash_year_0_1_10_11"])
    assert result["lowest_debt_cover"] == approx(case["lowest_debt_cover"], rel=1e-5)
    assert result["lcoe"] == approx(CASES["2_flat"]["lcoe_per_MWh"])


@pytest.mark.parametrize("case", CASES["1_fixed_charge_rate"])
def test_a_fixed_charge_rate_is_the_rate_of_an_endless_life(case):
    from scipy.optimize import brentq

    rate = brentq(lambda r: r / (1 - (1 + r) ** -100) - case["fixed_charge_rate"], 0.01, 0.2)
    project = Project(
        case["capex_per_kW"], case["net_kWh_per_kW_year"] / 1000, case["opex_per_kW_year"]
    )
    assert levelised_cost(project, Terms(rate, 100)) == approx(case["lcoe_per_MWh"])


def test_two_rates_of_return_are_both_given_and_neither_is_chosen():
    case = CASES["7_two_roots"]
    assert appraisal.rates_of_return(case["cash"]) == approx(case["roots"], abs=1e-4)
    # −100, 230, −132 is zero at 10% and at 20%.
    result = found("--capital 100 --energy 1 --price 362 0 --running-cost 132 --rate 5% --years 2")
    assert (result["irr"], result["irrs"]) == (None, approx([0.1, 0.2]))
    assert "more than one" in result["notes"][0]
    assert result["notes"][1] == "Later losses undo the payback."


def test_with_no_income_there_is_no_rate_of_return():
    text = printed(FLAT.replace("--price 70", "--price 10"))
    for words in ("return: none", "Payback: never", "no internal rate", "never pays back"):
        assert words in text


def test_with_no_price_there_is_only_the_price_that_would_pay():
    result = found(FLAT.replace("--price 70", ""))
    assert (result["npv"], result["irr"], result["payback_years"]) == (None, None, None)
    assert result["break_even_price"] == approx(65.9261)


def test_no_interest_is_plain_division():
    result = appraise(PROJECT, Terms(0, 20, 70, loan_share=0.5))
    assert result.lcoe == approx((15e6 / 20 + 450000) / 30000)
    assert result.npv == approx(20 * 1.65e6 - 15e6)


def test_rials_give_what_dollars_do():
    rials = found(
        "--capital 15,000,000,000,000 --energy ۳۰۰۰۰ --price 70,000,000 --running-cost 4.5e11 "
        "--rate ۸٪ --years 20"
    )
    assert (rials["npv"], rials["irr"]) == approx((1199943.22e6, 0.09058), rel=1e-4)


def test_any_project_is_worth_nothing_at_its_rates_of_return_and_its_break_even_price():
    random = np.random.default_rng(5)
    for _ in range(150):
        years = int(random.integers(2, 101))
        terms = Terms(
            random.uniform(0, 0.5),
            years,
            random.uniform(20, 200),
            ((int(random.integers(2, years + 1)), random.uniform(0, 100)),),
            *random.uniform(0, (0.02, 0.4, 0.4, 0.9, 0.3)),
            tax_rate=random.uniform(0, 0.4),
        )
        result = appraise(PROJECT, terms)
        cash = np.array([year.cash for year in result.cash_flow])

        def value(rate, cash=cash):
            return np.polyval(cash[::-1], 1 / (1 + rate))

        assert all(value(rate - 1e-6) * value(rate + 1e-6) < 0 for rate in result.irrs)
        crossings = np.diff(np.sign(value(np.linspace(-0.5, 3, 7001)))) != 0
        assert crossings.sum() == sum(-0.5 < rate < 3 for rate in result.irrs)
        even = appraise(PROJECT, terms.at_price(result.break_even_price))
        scale = max(abs(year.discounted_total) for year in even.cash_flow)
        assert abs(even.npv) < 1e-7 * scale


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("--capital -5", "capital is -5"),
        ("--running-cost -1", "running cost is -1"),
        ("--price -70", "price is -70"),
        ("--energy 0", "no energy"),
        ("--energy nan", "not a number"),
        ("--capital 1e999", "finite|not a number"),
        ("--rate 8", r"would be 800%\. Write 8% or 0\.08"),
        ("--rate 800%", "from 0% to 100%"),
        ("--rate -0.05", "from 0% to 100%"),
        ("--ageing 0.5", "ageing is 50%"),
        ("--years 0", "from 1 to 100"),
        ("--years 2.5", "whole number"),
        ("--years 1e9", "from 1 to 100"),
        ("--price 70 60", "2 prices for 20 years"),
        ("--price-from 21=50", "years 2 to 20"),
        ("--price-from 11=50 --price-from 11=40", "at most one"),
        ("--price-from 11", "11=56"),
        ("--loan-rate 7%", "no size"),
        ("--loan-share 60%", "no interest"),
        ("--loan-share 60% --loan-rate 7% --loan-years 25", "from 1 to 20"),
    ],
)
def test_bad_input_is_refused_with_its_cause(change, words):
    with pytest.raises(CommandError, match=words):
        printed(f"{FLAT} {change}")


def test_losses_multiply_and_the_default_is_a_tenth():
    losses = [percent / 100 for percent in CASES["SAM_default_losses_pct"].values()]
    assert 100 * combined_loss(losses) == approx(CASES["loss_totals_pct"]["multiplied"])
    assert INDICATIVE.loss == 0.1


def test_costs_go_by_size():
    assert [INDICATIVE.size_of(kw).capital for kw in (20, 100, 1500, 2000)] == [
        8665,
        6800,
        3362,
        1968,
    ]
    with pytest.raises(Refusal, match="smallest from 0 kW"):
        replace(INDICATIVE, sizes=(Size(500, 1200, 40),))


def test_what_moves_the_cost_comes_widest_first():
    moved = {one.cause: one for one in swings(PROJECT, TERMS, 0.1, p10=36000, p90=20000)}
    assert list(moved) == ["wind", "capital", "rate", "losses", "running_cost"]
    assert (moved["wind"].low, moved["wind"].high) == approx((65.9261 / 1.2, 65.9261 * 1.5))
    assert moved["capital"].high == approx(15 + 1.2 * 50.9261)
    assert moved["rate"].high == approx(15 + 500 * 0.1174596)
    assert moved["losses"].high == approx(65.9261 * 0.9 / 0.85)


@pytest.mark.parametrize(
    ("kilowatts", "factor", "sheltered", "expected"),
    [
        (3000, 0.25, False, "promising"),
        (3000, 0.2, True, "marginal"),
        (3000, 0.199, False, "unlikely"),
        (3000, 0.099, False, "hopeless"),
        (3000, 0.099, True, "sheltered"),
        # A kW of this size costs (3362·0.10185 + 43) / (1968·0.10185 + 43) = 1.583 times as much.
        (1000, 0.39, False, "marginal"),
        (1000, 0.4, False, "promising"),
    ],
)
def test_with_no_tariff_the_capacity_factor_decides(kilowatts, factor, sheltered, expected):
    energy = 8.766 * kilowatts * factor
    assert prospect(INDICATIVE, kilowatts, factor, (energy, energy), sheltered) == expected
