from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from analysis.results import profile_named
from reports import months
from reports.models import Schedule
from reports.paper.pdf import why_no_pdf
from reports.publishing import issuing
from reports.publishing.reportable import has_begun, refuse_month_before_data
from stations.models import Province
from stations.station_list import find_province
from windsite.core.command import WindsiteCommand


class Command(WindsiteCommand):
    help = "Issue provinces' reports and write them as PDF and HTML. Nothing is e-mailed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "provinces", nargs="*", metavar="PROVINCE", help="default: all that have stations"
        )
        parser.add_argument(
            "--month", metavar="YYYY-MM", help="use data to its end (default: the past month)"
        )
        parser.add_argument(
            "--lang", choices=dict(settings.LANGUAGES), help="default: the province's languages"
        )
        parser.add_argument("--profile", help="default: the province's profile")
        parser.add_argument("--out", type=Path, required=True, metavar="DIR")
        parser.add_argument(
            "--html", action="store_true", help="write only the HTML, which needs no Pango"
        )

    def handle(self, *args: Any, out: Path, **options: Any) -> None:
        month = months.previous() if options["month"] is None else months.parse(options["month"])
        profile = None if options["profile"] is None else profile_named(options["profile"])
        provinces = _provinces(options["provinces"])
        # Of all the provinces, those whose records begin later are passed over.
        begun = [province for province in provinces if has_begun(province, month)]
        for province in provinces if options["provinces"] or not begun else ():
            refuse_month_before_data(province, month)
        provinces = begun
        issuing.require_writable(out)
        troubles = []
        for province in provinces:
            document = issuing.prepare(province, month, profile)
            languages = (
                [options["lang"]] if options["lang"] else Schedule.of(province).language_codes
            )
            for report in issuing.issue(document, languages):
                for path in issuing.copy_out(report, out, pdf=not options["html"]):
                    self.stdout.write(str(path))
            troubles += [
                f"{chapter.name} could not be computed, and is in the report without figures. "
                "`windsite status` gives the cause."
                for chapter in document.chapters
                if chapter.failed
            ]
        if not options["html"] and (reason := why_no_pdf()):
            troubles.append(f"Only the HTML was written. {reason}")
        if troubles:
            raise CommandError("\n".join(troubles))


def _provinces(names: list[str]) -> list[Province]:
    found = [_province(name) for name in names] or list(
        Province.objects.filter(stations__isnull=False).distinct()
    )
    if not found:
        raise CommandError("No province has stations yet. Run `windsite load_stations FILE` first.")
    return list(dict.fromkeys(found))


def _province(name: str) -> Province:
    if province := find_province(name):
        return province
    known = "; ".join(Province.objects.values_list("name", flat=True))
    cure = f"Choose from: {known}." if known else "Run `windsite load_stations FILE` first."
    raise CommandError(f"There is no province “{name}”. {cure}")
