import json
import math
from argparse import ArgumentParser
from typing import Any

from analysis.command_output.appraisal import as_json, as_lines
from analysis.economics.appraisal import Project, appraise
from analysis.economics.terms import RATES, Terms
from stations.readers.files.numbers import parse_number
from stations.readers.files.text import clean, excerpt
from windsite.core.command import WindsiteCommand
from windsite.core.messages import Refusal

YEARS = ("years", "loan_years", "depreciation_years")


class Command(WindsiteCommand):
    help = "Work out whether a project pays. Amounts are totals, in any one currency."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--capital", required=True, metavar="C", help="spent at year 0")
        add("--energy", required=True, metavar="MWH", help="net, in the first year")
        add("--price", nargs="+", metavar="P", help="of a MWh: the first year's, or every year's")
        add("--running-cost", required=True, metavar="O", help="in the first year")
        add("--rate", required=True, metavar="R", help="of discount: 0.08 or 8%%, as all rates")
        add("--years", required=True, metavar="N", help="the project's life")
        add("--json", action="store_true", help="print the measures and the cash flow as JSON")

        add = parser.add_argument_group("changes over the years").add_argument
        add("--ageing", "--degradation", metavar="R", help="energy lost each year")
        add("--price-growth", metavar="R", help="each year")
        add("--cost-growth", metavar="R", help="of the running cost, each year")
        steps: dict[str, Any] = {"action": "append", "default": [], "metavar": "YEAR=P"}
        add("--price-from", **steps, help="the price from that year on, before growth: 11=56")

        add = parser.add_argument_group("loan and tax").add_argument
        add("--loan-share", metavar="R", help="of the capital")
        add("--loan-rate", metavar="R", help="its interest")
        add("--loan-years", metavar="N", help="of equal payments (default: the project's life)")
        add("--tax-rate", metavar="R", help="on profit; a loss is refunded in its year")
        add("--depreciation-years", metavar="N", help="in equal parts (default: the life)")

    def handle(self, *args: Any, **options: Any) -> None:
        project = Project(*(_number(n, options[n]) for n in ("capital", "energy", "running_cost")))
        given = {name: text for name, text in options.items() if text is not None}
        if "loan_share" in given and "loan_rate" not in given:
            raise Refusal("The loan has no interest. Give --loan-rate, even if it is 0.")
        values: dict[str, Any] = {name: _rate(name, given[name]) for name in RATES if name in given}
        values |= {name: _whole(name, given[name]) for name in YEARS if name in given}
        terms = Terms(**values, **_prices(options, values["years"]))
        appraisal = appraise(project, terms)
        if options["json"]:
            self.stdout.write(json.dumps(as_json(appraisal), allow_nan=False))
        else:
            self.stdout.write("\n".join(as_lines(appraisal, terms)))


def _prices(options: dict[str, Any], years: int) -> dict[str, Any]:
    prices = [_number("price", text) for text in options["price"] or ()]
    if len(prices) > 1 and len(prices) != years:
        raise Refusal(
            "--price has %(count)d prices for %(years)d years. Give one, or one for each year.",
            count=len(prices),
            years=years,
        )
    later = list(enumerate(prices[1:], 2))
    for step in map(str, options["price_from"]):
        year, sign, price = step.partition("=")
        if not sign:
            raise Refusal("Give --price-from a year and a price, as in 11=56.")
        later.append((_whole("price_from", year), _number("price_from", price)))
    return {"price": prices[0] if prices else None, "later_prices": tuple(later)}


def _number(name: str, text: object) -> float:
    """Thousands may be marked, as in 15,000,000. A point is a decimal point."""
    if math.isnan(value := parse_number(str(text), ".")):
        raise Refusal(
            "%(flag)s is “%(text)s”, which is not a number. Write it as 1500 or 1,500.5.",
            flag=_flag(name),
            text=excerpt(str(text)),
        )
    return value


def _whole(name: str, text: object) -> int:
    if not (value := _number(name, text)).is_integer():
        raise Refusal("%(flag)s takes a whole number of years.", flag=_flag(name))
    return int(value)


def _rate(name: str, text: object) -> float:
    typed = clean(str(text))
    bare = typed.strip("%٪")
    value = _number(name, bare)
    if bare != typed:
        return value / 100
    if abs(value) >= 1:
        raise Refusal(
            "%(flag)s %(value)g would be %(percent)g%%. Write %(value)g%% or %(share)g.",
            flag=_flag(name),
            value=value,
            percent=100 * value,
            share=value / 100,
        )
    return value


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
