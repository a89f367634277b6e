"""Issuing a report: a new revision if there is anything new to say, and otherwise the last one."""

import io
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from analysis.months import last_day
from analysis.results import profile_for
from analysis.wind.profiles import RECOMMENDED, Profile
from reports.document.changes import figures_of
from reports.document.contents import Chapter, Document
from reports.document.pdf import has_pango, to_pdf
from reports.document.rendering import summary, to_html
from reports.models import Office, PdfJob, Report
from reports.publishing.assessment import assess_country, assess_province, assess_study
from reports.scope import StudyPeriod
from reports.studies import all_studies
from stations.models import Province
from windsite.core import jobs
from windsite.core.locks import exclusive
from windsite.core.messages import Refusal
from windsite.core.storage import store_file

# Whether the last revision can stand for a document.
Stands = Callable[[Report, Document], bool]


def prepare(
    province: Province | None, month: date, profile: Profile | None = None, full: bool = False
) -> Document:
    """Gather all that the month's report would say now. By default, by the province's profile."""
    if province:
        profile = profile or profile_for(province)
        chapters = assess_province(province, month, profile)
    else:
        profile, chapters = RECOMMENDED, assess_country(month)
    earlier = Report.objects.filter(province=province, month__lt=month, study="")
    document = _document(province, chapters, profile)
    last = _last_issue(earlier, profile)
    return replace(
        document,
        month=month,
        last_issue=last,
        national=province is None,
        full=full and province is not None,
    )


def prepare_study(
    province: Province, study: StudyPeriod, profile: Profile | None = None
) -> Document:
    profile = profile or profile_for(province)
    chapters = assess_study(province, study, profile)
    narrowed = profile.within(study.start, study.end).at_height(study.height)
    return replace(_document(province, chapters, narrowed), study=study)


def _document(province: Province | None, chapters: list[Chapter], profile: Profile) -> Document:
    for study in all_studies():
        study.prepare(province)
    borders = Province.objects.filter(boundary__isnull=False).values_list("boundary", flat=True)
    return Document(chapters, profile, timezone.now(), province, None, Office.current(), [*borders])


def _last_issue(earlier: QuerySet[Report], profile: Profile) -> Report | None:
    newest = earlier.order_by("-month", "-pk").first()
    if newest is None:
        return None
    alike = earlier.filter(month=newest.month, profile=profile.key)
    return alike.order_by("-pk").first() or newest


def same_text(last: Report, document: Document) -> bool:
    """Return whether a requested report is unchanged in everything, even the logo."""
    paths = [Path(file.path) for file in (last.html, last.pdf) if file]
    lacks_pdf = not (last.pdf or _is_pdf_owed(last))
    if (lacks_pdf and has_pango()) or not all(path.is_file() for path in paths):
        return False
    if any(one.failed and one.code in last.figures for one in document.chapters):
        return _has_same_figures(last, document)
    as_then = replace(
        document,
        issued_at=last.issued_at,
        revision=last.revision,
        replaces=_revisions(document, last.language).filter(revision=last.revision - 1).first(),
    )
    return to_html(as_then, last.language).encode() == paths[0].read_bytes()


def same_figures(last: Report, document: Document) -> bool:
    """Return whether a scheduled report's figures are unchanged. Only they are worth a revision."""
    # A month that was still open has since been completed, even if no reading came.
    was_open = last.issued_at.date() <= last_day(last.month)
    return _has_same_figures(last, document) and not was_open


def _has_same_figures(last: Report, document: Document) -> bool:
    """A station that has broken since is no reason to withdraw the figures that it had."""
    failed = {chapter.code for chapter in document.chapters if chapter.failed}
    kept = {code: figures for code, figures in last.figures.items() if code not in failed}
    return kept == figures_of(document.chapters)


def issue(
    document: Document,
    languages: Sequence[str],
    stands: Stands = same_text,
    pdf_later: bool = False,
) -> list[Report]:
    """One report a language. Safe to repeat, and to run in two processes at once.

    With `pdf_later`, a worker lays the PDF out, or else whoever next issues the same report.
    """
    subject = document.province.pk if document.province else "national"
    with exclusive(f"issue:{subject}:{document.month or 'study'}", wait=True):
        return [_issue(document, language, stands, pdf_later) for language in languages]


def _issue(document: Document, language: str, stands: Stands, pdf_later: bool) -> Report:
    last = _revisions(document, language).first()
    wants_pdf = not pdf_later and has_pango()
    if last and stands(last, document):
        return with_pdf(last) if wants_pdf and _is_pdf_owed(last) else last
    document = replace(document, revision=last.revision + 1 if last else 1, replaces=last)
    html = to_html(document, language)
    # The files first: a worker that dies here leaves no report without them.
    report = Report(
        **_identity(document, language),
        revision=document.revision,
        issued_at=document.issued_at,
        pdf=_stored(to_pdf(html), ".pdf") if wants_pdf else "",
        html=_stored(html.encode(), ".html"),
        summary=summary(document, language),
        figures=figures_of(document.chapters),
    )
    owes_pdf = pdf_later and has_pango()
    with transaction.atomic():
        report.save()
        if owes_pdf:
            jobs.submit(PdfJob.objects.create(report=report))
    return report


def with_pdf(report: Report) -> Report:
    """Make a report's PDF from its HTML as issued, unless it has one already."""
    with exclusive(f"typeset:{report.pk}", wait=True):
        if (without := Report.objects.filter(pk=report.pk, pdf="")).exists():
            html = Path(report.html.path).read_text(encoding="utf-8")
            without.update(pdf=_stored(to_pdf(html), ".pdf"))
    return Report.objects.get(pk=report.pk)


def _is_pdf_owed(report: Report) -> bool:
    return not report.pdf and PdfJob.objects.filter(report=report).exists()


def _identity(document: Document, language: str) -> dict[str, object]:
    return {
        "province": document.province,
        "month": document.study.end.replace(day=1) if document.study else document.month,
        "study": document.study.key if document.study else "",
        "full": document.full,
        "profile": document.profile.key,
        "language": language,
    }


def _revisions(document: Document, language: str) -> QuerySet[Report]:
    return Report.objects.filter(**_identity(document, language)).order_by("-revision")


def _stored(content: bytes, suffix: str) -> str:
    name = store_file(io.BytesIO(content), "reports").name
    Path(settings.MEDIA_ROOT, name).replace(Path(settings.MEDIA_ROOT, name + suffix))
    return name + suffix


def require_writable(folder: Path) -> None:
    """Make the folder, and fail now and not after the slow work."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise Refusal(
            "%(folder)s cannot hold the reports: %(cause)s. Give --out a folder you can write to.",
            folder=str(folder),
            cause=error.strerror or str(error),
        ) from error


def copy_out(report: Report, folder: Path, pdf: bool = True) -> list[Path]:
    """Write the report's files there, under their public names."""
    written = []
    for file in [report.pdf, report.html] if pdf and report.pdf else [report.html]:
        target = folder / (report.file_stem + Path(file.path).suffix)
        target.write_bytes(Path(file.path).read_bytes())
        written.append(target)
    return written
