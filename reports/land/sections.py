"""What a province's page, its map and the reports say of its land."""

from pathlib import Path
from typing import Any

from django.contrib.auth.context_processors import PermWrapper
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis.land.pricing import PricedLand
from analysis.models.land import LandLayer, Screening
from analysis.screening.stored import ProvinceLand, far_share
from reports.browsing.responses import pictures as chart_pictures
from reports.browsing.responses import with_addresses
from reports.browsing.selection import Selection
from reports.charts import palette
from reports.formatting import formats
from reports.land import pictures, sentences, tables
from reports.sentences.province import FAR_KM, far_from_stations
from reports.studies import Layer, Study, tile_url
from reports.tables.base import Table
from stations.models import Province


class LandStudy(Study):
    key, title, urls = "land", gettext_lazy("Where to build"), "reports.land.urls"

    def province_page(self, request: HttpRequest, province: Province) -> str:
        pk, shown = province.pk, ProvinceLand.of(province.pk)
        context: dict[str, Any] = {
            "province": province,
            "far": far_from_stations(far_share(province, FAR_KM)),
            "perms": PermWrapper(request.user),
        }
        if LandLayer.objects.exists():
            from analysis.screening.provinces import status_of

            context["status"] = status_of([province])[0]
        if shown:
            context |= parts(shown.priced, shown)
            context["tables"] = with_addresses(context["tables"], "land_table", [pk])
            curve = {key: one for key, one in context["charts"].items() if key != "map"}
            context["charts"] = chart_pictures(curve, "land_chart", [pk], Selection())
        return render_to_string("land/province.html", context)

    def map_layers(self, province: int | None) -> list[Layer]:
        rows = Screening.objects.filter(province=province).exclude(file="")
        if not (row := rows.values_list("made", "result__height").first() if province else None):
            return []
        version, height = f"?v={row[0]}", {"height": formats.plain(row[1])}
        zones, masts = (reverse("land_shapes", args=[province, key]) for key in ("zones", "masts"))
        dot: dict[str, Any] = {
            "color": palette.INK,
            "weight": 1,
            "fillColor": pictures.MAST,
            "fillOpacity": 1,
        }
        return [
            Layer(
                _("Wind at %(height)s m (m/s)") % height,
                tile_url("land_tile", province, "wind") + version,
                shown=True,
                legend=pictures.wind_legend(),
                explains=reverse("land_point", args=[province]),
            ),
            Layer(
                _("Exclusions"),
                tile_url("land_tile", province, "exclusions") + version,
                shown=True,
                legend=pictures.exclusion_legend(),
            ),
            Layer(_("Best zones"), zones, {"color": palette.ACCENT, "weight": 1.5}, shown=True),
            Layer(_("Proposed masts"), masts, dot, shown=True),
        ]

    def province_tables(self, province: Province) -> dict[str, Table]:
        shown = ProvinceLand.of(province.pk, current=True)
        return tables.all_tables(shown.priced, shown.comparisons) if shown else {}

    def answer(self, province: Province) -> list[str]:
        shown = ProvinceLand.of(province.pk, current=True)
        return sentences.answer(shown.priced) if shown else []

    def next_steps(self, province: Province) -> list[str]:
        shown = ProvinceLand.of(province.pk, current=True)
        return sentences.measure(shown.priced) if shown else []

    def prepare(self, province: Province | None) -> None:
        if LandLayer.objects.exists() or Screening.objects.exists():
            from analysis.screening.provinces import screen_now

            screen_now(Province.objects.filter(**{"pk": province.pk} if province else {}))

    def report_chapter(self, province: Province) -> str:
        shown = ProvinceLand.of(province.pk, current=True)
        return render_to_string("land/report.html", parts(shown.priced, shown)) if shown else ""

    def report_country(self) -> str:
        lands = ProvinceLand.all(current=True)
        table = {"table": tables.provinces(lands), "title": self.title}
        return render_to_string("land/report_country.html", table) if lands else ""


def parts(
    priced: PricedLand, stored: ProvinceLand | None = None, raster: Path = Path()
) -> dict[str, Any]:
    """Return what the page and the report show. A screening of files has only a `raster`."""
    comparisons = stored.comparisons if stored else []
    return {
        "priced": priced,
        "land": priced.land,
        "answer": sentences.answer(priced),
        "unchecked": sentences.unchecked(priced.land),
        "disagreement": sentences.disagreement(comparisons) if stored else "",
        "assumed": sentences.assumed(priced, stored.rule_set if stored else None),
        "coarse_outline": stored and stored.has_shipped_outline,
        "tables": tables.shortlisted(tables.all_tables(priced, comparisons)),
        "charts": pictures.charts(priced, stored.raster if stored else raster),
    }
