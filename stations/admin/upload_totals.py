"""Many files on the upload page, as one card."""

import re
from collections import Counter
from functools import reduce
from itertools import groupby
from operator import or_
from typing import Any

from django.conf import settings
from django.db.models import F, Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from stations.ingest.totals import totals_of
from stations.models import Upload, UploadPart
from windsite.core import jobs

MOST_FILES = settings.DATA_UPLOAD_MAX_NUMBER_FILES
# Flags are written when a station's results are, so until then the summary has too few.
UNCHECKED = Q(station__result=None) | Q(station__result__version__lt=F("station__version"))


def ids_of(uploads: list[Upload]) -> str:
    """Such as "3.7-12", which keeps the address of hundreds short."""
    ranked = enumerate(sorted(upload.pk for upload in uploads))
    runs = ([pk for _, pk in run] for _, run in groupby(ranked, lambda pair: pair[1] - pair[0]))
    return ".".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def uploads_of(ids: str) -> list[Upload]:
    runs = (re.fullmatch(r"([0-9]{1,17})(?:-([0-9]{1,17}))?", run) for run in ids.split("."))
    wanted = [Q(pk__range=(run[1], run[2] or run[1])) for run in runs if run][:MOST_FILES]
    found = Upload.objects.filter(reduce(or_, wanted, Q(pk=0))).order_by("pk")[:MOST_FILES]
    if not found:
        raise Http404
    return list(found)


def totals(request: HttpRequest) -> HttpResponse:
    many = in_total(uploads_of(request.GET.get("ids", "")))
    return render(request, "admin/stations/upload/totals.html", {"many": many})


def in_total(uploads: list[Upload]) -> dict[str, Any]:
    loaded = [one for one in uploads if one.state == Upload.State.DONE and not one.undone]
    waiting = sum(one.state in jobs.UNFINISHED for one in uploads)
    found = totals_of(loaded) if loaded and not waiting else None
    return {
        "uploads": uploads,
        "ids": ids_of(uploads),
        "outcomes": Counter(one.outcome for one in uploads).most_common(),
        "ended": len(uploads) - waiting,
        "is_busy": waiting or UploadPart.objects.filter(UNCHECKED, upload__in=loaded).exists(),
        "totals": found,
        "unknown": list(found.unknown) if found else [],
        "failed": [one for one in uploads if one.error and one.state != Upload.State.DRAFT],
    }
