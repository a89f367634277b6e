from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from analysis.results import profile_named
from analysis.wind.profiles import RECOMMENDED, Profile
from reports import months
from reports.browsing.selection import SelectionForm
from reports.document.contents import Document
from reports.document.pdf import why_no_pdf
from reports.models import Office, Schedule
from reports.publishing import issuing
from reports.publishing.reportable import (
    has_begun,
    refuse_month_before_data,
    study_of,
    with_readings,
)
from reports.scope import StudyPeriod
from stations.models import Province, Station
from stations.station_list import find_province
from windsite.core.command import WindsiteCommand


class Command(WindsiteCommand):
    help = "Issue provinces' reports and write them as PDF and HTML. Nothing is e-mailed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "provinces", nargs="*", metavar="PROVINCE", help="default: all that have stations"
        )
        parser.add_argument(
            "--month",
            metavar="YYYY-MM",
            help="such as 2024-04 or 1403-01 (default: the past month)",
        )
        parser.add_argument(
            "--lang", choices=dict(settings.LANGUAGES), help="default: the province's languages"
        )
        parser.add_argument("--profile", help="default: the province's profile")
        parser.add_argument("--national", action="store_true", help="one for the whole country")
        parser.add_argument("--full", action="store_true", help="with every chapter and appendix")
        study = parser.add_argument_group("a study, apart from the monthly series").add_argument
        study("--from", metavar="DATE", help="a year, month or day (default: the first reading)")
        study("--to", metavar="DATE", help="inclusive (default: the end of the month)")
        study("--height", metavar="M", help="of the verdicts (default: the profile's)")
        parser.add_argument("--out", type=Path, required=True, metavar="DIR")
        parser.add_argument(
            "--html", action="store_true", help="write only the HTML, and leave the PDF to a worker"
        )

    def handle(self, *args: Any, out: Path, **options: Any) -> None:
        month = (
            Office.current().past_month
            if options["month"] is None
            else months.parse(options["month"])
        )
        profile = None if options["profile"] is None else profile_named(options["profile"])
        documents = _documents(options, month, _study(options, month), profile)
        issuing.require_writable(out)
        troubles = []
        for document in documents:
            languages = (
                [options["lang"]]
                if options["lang"]
                else Schedule.of(document.province).language_codes
            )
            for report in issuing.issue(document, languages, pdf_later=options["html"]):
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


def _study(options: dict[str, Any], month: date) -> StudyPeriod | None:
    form = SelectionForm({name: options[name] for name in ("from", "to", "height")})
    if not form.is_valid():
        raise CommandError(" ".join(form.problems()))
    chosen = form.selection()
    if chosen.end and options["month"]:
        raise CommandError("Give --to or --month, not both: each says where the data end.")
    return study_of(chosen.start, chosen.end, chosen.height, month)


def _documents(
    options: dict[str, Any], month: date, study: StudyPeriod | None, profile: Profile | None
) -> Iterator[Document]:
    """Refuses at once, and prepares each when it is wanted.

    Of all the provinces, those with no data for the time are passed over.
    """
    named = options["provinces"]
    if options["national"] and (
        named or study or options["full"] or profile not in (None, RECOMMENDED)
    ):
        raise CommandError(
            "The national report is of every station, by the recommended profile. "
            "Leave out the provinces, --full, --profile, --from, --to and --height."
        )
    if study:
        studies = (issuing.prepare_study(each, study, profile) for each in _provinces(named))
        return with_readings(studies, every=bool(named))
    whole_country = options["national"] and Station.objects.exists()
    subjects: Sequence[Province | None] = [None] if whole_country else _provinces(named)
    begun = [subject for subject in subjects if has_begun(subject, month)]
    for subject in subjects if named or not begun else ():
        refuse_month_before_data(subject, month)
    return (issuing.prepare(subject, month, profile, options["full"]) for subject in begun)


def _provinces(names: list[str]) -> list[Province]:
    provinces = [_province(name) for name in names] or list(
        Province.objects.filter(stations__isnull=False).distinct()
    )
    if not provinces:
        raise CommandError("No province has stations yet. Run `windsite load_stations FILE` first.")
    return list(dict.fromkeys(provinces))


def _province(name: str) -> Province:
    if province := find_province(name):
        return province
    known = "; ".join(Province.objects.values_list("name", flat=True))
    cure = f"Choose from: {known}." if known else "Run `windsite load_stations FILE` first."
    raise CommandError(f"There is no province “{name}”. {cure}")
