"""All that is shown of one farm, for its page and for its PDF."""

from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from analysis.farms.pricing import FarmResult
from reports.document.pdf import to_pdf
from reports.document.rendering import single_html
from reports.farms import charts, sentences, tables
from reports.formatting import formats
from reports.sentences import economics


def parts(result: FarmResult) -> dict[str, Any]:
    net = result.net
    case = net.case_to_show
    says = {
        "advice": sentences.ADVICE[net.prospect],
        "machines": sentences.machines(net),
        "megawatts": sentences.megawatts(net),
        "production": sentences.production(net),
        "wind": sentences.wind(net),
        "heat": sentences.heat(net),
        "layout": sentences.layout(net),
        "how_sure": sentences.how_sure(net),
        "summer": economics.summer(net.as_one),
        "jalali_summer": economics.summer(net.as_one, jalali=True),
        "pays": case and sentences.pays(case),
        "connection": sentences.connection(result),
        "basis": economics.basis(net.assumptions),
    }
    return {
        "net": net,
        "case": case,
        "says": says,
        "caveats": [formats.format_message(caveat) for caveat in net.farm.caveats],
        "notes": sentences.notes(net),
        "tables": tables.all_tables(result),
        "charts": charts.all_charts(result),
    }


def farm_pdf(result: FarmResult, language: str, is_outdated: bool = False) -> bytes:
    with translation.override(language):
        context = parts(result) | {"is_outdated": is_outdated}
        return to_pdf(
            single_html("farms/report.html", _("Wind-farm project"), result.name, context)
        )
