"""Uploading files: a card for each shows its preview, then its progress, then its summary."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import reduce
from itertools import groupby
from operator import or_
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.db.models import F, Q
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.translation import get_language, gettext, override
from django.utils.translation import gettext_lazy as _

from stations import ingest
from stations.admin.base import page, require
from stations.admin.options import OptionsForm
from stations.ingest import receiving
from stations.ingest.preview import preview
from stations.ingest.recording import EMPTY, rejects_of
from stations.ingest.summary import MANY_FILES, totals_of
from stations.models import Source, Upload, UploadPart
from stations.readers.types import NoRows, ReadingOptions
from windsite.core import jobs
from windsite.core.formats import format_message, number
from windsite.core.messages import Refusal
from windsite.core.translation import translated

MOST_FILES = settings.DATA_UPLOAD_MAX_NUMBER_FILES
# Flags are written when a station's results are, so until then the summary has too few.
UNCHECKED = Q(station__result=None) | Q(station__result__version__lt=F("station__version"))
DRAWN_AT_ONCE = 3  # a preview reads its file, so the page fetches the other cards one by one
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def ids_of(uploads: list[Upload]) -> str:
    """Write uploads' ids as ranges, such as "3.7-12", to keep their address short."""
    ranked = enumerate(sorted(upload.pk for upload in uploads))
    runs = ([pk for _, pk in run] for _, run in groupby(ranked, lambda pair: pair[1] - pair[0]))
    return ".".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def uploads_of(ids: str) -> list[Upload]:
    runs = (re.fullmatch(r"([0-9]{1,17})(?:-([0-9]{1,17}))?", run) for run in ids.split("."))
    wanted = [Q(pk__range=(run[1], run[2] or run[1])) for run in runs if run][:MOST_FILES]
    uploads = Upload.objects.filter(reduce(or_, wanted, Q(pk=0))).order_by("pk")[:MOST_FILES]
    if not uploads:
        raise Http404
    return list(uploads)


def totals(request: HttpRequest) -> HttpResponse:
    many = in_total(uploads_of(request.GET.get("ids", "")))
    return render(request, "admin/stations/upload/totals.html", {"many": many})


def in_total(uploads: list[Upload]) -> dict[str, Any]:
    loaded = [one for one in uploads if one.state == Upload.State.DONE and not one.undone]
    waiting = sum(one.state in jobs.UNFINISHED for one in uploads)
    summed = totals_of(loaded) if loaded and not waiting else None
    return {
        "uploads": uploads,
        "ids": ids_of(uploads),
        "outcomes": Counter(one.outcome for one in uploads).most_common(),
        "ended": len(uploads) - waiting,
        "is_busy": waiting or UploadPart.objects.filter(UNCHECKED, upload__in=loaded).exists(),
        "totals": summed,
        "unknown": list(summed.unknown) if summed else [],
        "failed": [one for one in uploads if one.error and one.state != Upload.State.DRAFT],
    }


class ManyFiles(forms.FileInput):
    allow_multiple_selected = True


class FilesForm(OptionsForm):
    source = forms.ModelChoiceField(
        Source.objects.all(),
        label=_("Saved options"),
        required=False,
        empty_label=_("by the file's name"),
    )

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["files"] = forms.Field(label=_("Files"), widget=ManyFiles)


def add(request: HttpRequest) -> HttpResponse:
    form = FilesForm(request.POST, request.FILES) if request.method == "POST" else FilesForm()
    if form.is_valid():
        received = (_receive(request, file, form) for file in form.cleaned_data["files"])
        if uploads := list(dict.fromkeys(filter(None, received))):
            _say_repeats(request, [upload for upload in uploads if upload.is_repeat])
            return redirect(f"{reverse('admin:stations_upload_batch')}?ids={ids_of(uploads)}")
    return page(request, Upload, "upload/add", gettext("Upload files"), form=form)


def _receive(request: HttpRequest, file: Any, form: FilesForm) -> Upload | None:
    try:
        options = ingest.saved_options(file.name, form.cleaned_data["source"], form.options)
        return ingest.receive(
            file, file.name, options, request.user, Upload.Origin.ADMIN, start=False
        )
    except Refusal as refusal:
        messages.error(request, f"{file.name}: {format_message(refusal.message)}")
        return None


def _say_repeats(request: HttpRequest, repeats: list[Upload]) -> None:
    if len(repeats) > MANY_FILES:
        text = gettext("%(count)s of the files were uploaded before, and change nothing.")
        messages.info(request, text % {"count": number(len(repeats))})
        return
    for upload in repeats:
        text = gettext("%(name)s was uploaded before, so nothing changes.")
        messages.info(request, text % {"name": upload.name})


def batch(request: HttpRequest) -> HttpResponse:
    return show(request, request.GET.get("ids", ""))


def show(request: HttpRequest, ids: str) -> HttpResponse:
    """Show some uploads.

    Of many files, only the first that is open has a card. Its options hold for those like it.
    """
    uploads = uploads_of(ids)
    is_many = len(uploads) > MANY_FILES
    still_open = list(
        receiving.open_uploads().filter(pk__in=[u.pk for u in uploads]).order_by("pk")
    )
    typed = {}
    if request.method == "POST":
        require(request, "stations.add_upload")
        typed = {u: _form(u, request.POST) for u in still_open if f"{u.pk}-unit" in request.POST}
        if "discard" in request.POST:
            for upload in still_open:
                receiving.discard(upload)
            return redirect("admin:stations_upload_changelist")
        if all(form.is_valid() for form in typed.values()):
            _revise(still_open, typed, is_many, start="load" in request.POST)
            return redirect(request.get_full_path())
    cards = [
        _card(upload, typed.get(upload))
        if place < DRAWN_AT_ONCE or upload in typed
        else {"upload": upload, "is_late": True}
        for place, upload in enumerate(still_open[:1] if is_many else uploads)
    ]
    title = uploads[0].name if len(uploads) == 1 else gettext("Uploaded files")
    shown = {"cards": cards, "any_open": bool(still_open), "many": is_many and in_total(uploads)}
    return page(request, Upload, "upload/cards", title, **shown)


def _revise(
    uploads: list[Upload], typed: dict[Upload, OptionsForm], is_many: bool, start: bool
) -> None:
    with jobs.without_waking_workers():
        for upload in uploads:
            alike = (one for one in typed if is_many and one.options == upload.options)
            form = typed.get(next(alike, upload))
            receiving.revise(
                upload, form.options if form else ReadingOptions(**upload.options), start
            )
    if start:
        transaction.on_commit(jobs.wake_workers)


def card(request: HttpRequest, pk: int) -> HttpResponse:
    upload = get_object_or_404(Upload, pk=pk)
    return render(request, "admin/stations/upload/card.html", {"card": _card(upload)})


def _form(upload: Upload, data: Any = None) -> OptionsForm:
    return OptionsForm(data, initial=upload.options, prefix=str(upload.pk))


def _card(upload: Upload, form: OptionsForm | None = None) -> dict[str, Any]:
    card: dict[str, Any] = {"upload": upload, "is_busy": upload.state in jobs.UNFINISHED}
    if receiving.open_uploads().filter(pk=upload.pk).exists():
        card["form"] = form or _form(upload)
        try:
            card["preview"] = preview(upload)
        except NoRows:
            card["empty"] = EMPTY
        except Refusal as refusal:
            card["refusal"] = refusal.message
    elif upload.is_empty and not upload.undone:
        card["empty"] = EMPTY
    elif upload.counts and not upload.undone:
        card["summary"] = ingest.summary_of(upload)
        card["parts"] = upload.parts.select_related("station").order_by("station__name")
        card["is_checking"] = card["parts"].filter(UNCHECKED).exists()
        card["options_query"] = urlencode(upload.options)
    return card


def undo(request: HttpRequest, pk: int) -> HttpResponse:
    upload = get_object_or_404(Upload, pk=pk)
    if request.method == "POST":
        ingest.undo(upload, request.user)
        return redirect("admin:stations_upload_change", upload.pk)
    title = gettext("Undo %(name)s?") % {"name": upload.name}
    return page(request, Upload, "upload/undo", title, upload=upload)


def original(request: HttpRequest, pk: int) -> HttpResponseBase:
    upload = get_object_or_404(Upload, pk=pk)
    if not upload.path.is_file():
        raise Http404
    return FileResponse(
        upload.path.open("rb"),
        as_attachment=True,
        filename=upload.name,
        content_type="application/octet-stream",
    )


def rejects(request: HttpRequest, pk: int) -> HttpResponseBase:
    upload = get_object_or_404(Upload, pk=pk)
    disposition = content_disposition_header(True, f"{upload.name}.rejected.csv") or ""
    return StreamingHttpResponse(
        _rejects_as_csv(upload, get_language()),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": disposition},
    )


def _rejects_as_csv(upload: Upload, language: str | None) -> Iterator[str]:
    # The rows are written after the view has returned, when its language may be gone.
    with override(language):
        yield "\ufeff" + _csv_line(
            gettext("line"), gettext("station"), gettext("reason"), gettext("row")
        )
        for reject in rejects_of(upload):
            yield _csv_line(
                str(reject.line), reject.station, translated(reject.reason), reject.text
            )


def _csv_line(*cells: str) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(f"'{c}" if c.startswith(FORMULA_STARTS) else c for c in cells)
    return line.getvalue()
