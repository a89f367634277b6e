"""What became of an upload's rows, for the command, the admin and the API alike."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from django.db.models import Max, Min, QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from stations.ingest.recording import rejects_of
from stations.models import Observation, UnknownStation, Upload, UploadPart
from stations.models.observations import FLAGGED_OR_REVIEWED
from stations.readers.types import Reject

LABELS = {
    "read": _("read"),
    "stored": _("stored"),
    "replaced": _("replaced earlier values"),
    "already_there": _("already there"),
    "outranked": _("overruled by another file or a person"),
    "missing": _("missing"),
    "duplicate": _("repeated in the file"),
    "rejected": _("rejected"),
    "waiting": _("waiting for their station"),
    "flagged": _("flagged"),
}
ALWAYS_SHOWN = ("read", "stored", "already_there", "missing", "rejected", "flagged")
MANY_FILES = 12  # up to so many are shown one by one
EXAMPLES = 3  # of each kind of warning
AT_A_TIME = 500


@dataclass(frozen=True)
class Summary:
    """`read` is the sum of the other counts but `replaced` and `flagged`, which overlap them."""

    counts: dict[str, int]  # by the keys of LABELS
    rejects: list[Reject]  # the first few of these two
    flagged: list[Observation]
    unknown: list[UnknownStation]

    def shown(self) -> Iterator[tuple[str, int]]:
        return labelled(self.counts)


def labelled(counts: dict[str, int]) -> Iterator[tuple[str, int]]:
    for name, label in LABELS.items():
        if counts[name] or name in ALWAYS_SHOWN:
            yield str(label), counts[name]


def summary_of(upload: Upload, examples: int | None = 10) -> Summary:
    """Rows are flagged when their station is next recomputed, so that count can follow later."""
    flagged = flagged_rows(upload)
    return Summary(
        own_counts(upload) | {"flagged": flagged.count()},
        list(islice(rejects_of(upload), examples)),
        list(flagged.order_by("line")[:examples]),
        list(upload.unknown_stations.all()),
    )


def own_counts(upload: Upload) -> dict[str, int]:
    counts = dict.fromkeys(LABELS, 0) | upload.counts
    if upload.is_repeat:
        counts["already_there"] += counts["stored"]
        counts |= {"stored": 0, "replaced": 0}
    return counts


def flagged_rows(*uploads: Upload) -> QuerySet[Observation]:
    parts = UploadPart.objects.filter(upload__in=uploads)
    span = parts.aggregate(first=Min("first"), last=Max("last"))
    if not span["first"]:
        return Observation.objects.none()
    return Observation.objects.filter(
        FLAGGED_OR_REVIEWED,
        station__in=parts.values("station"),
        time__range=(span["first"], span["last"]),
        upload__in=uploads,
    ).exclude(review=Observation.Review.CLEARED)


@dataclass
class Totals:
    counts: Counter[str] = field(default_factory=lambda: Counter(dict.fromkeys(LABELS, 0)))
    empty: int = 0
    repeats: int = 0
    readings: Counter[tuple[str, str, str]] = field(default_factory=Counter)  # format, unit, zone
    unknown: Counter[str] = field(default_factory=Counter)  # rows, by the station's label
    warnings: list[tuple[Upload, dict[str, Any]]] = field(default_factory=list)
    more_warnings: int = 0

    def shown(self) -> Iterator[tuple[str, int]]:
        return labelled(self.counts)


def totals_of(uploads: Sequence[Upload]) -> Totals:
    """Sum the counts of uploads that have loaded."""
    totals, by_kind = Totals(), defaultdict(list)
    for upload in uploads:
        totals.counts.update(own_counts(upload))
        totals.empty += upload.is_empty
        totals.repeats += upload.is_repeat
        if not upload.is_empty:
            totals.readings[upload.format, upload.unit, upload.timezone] += 1
        for warning in upload.warnings:
            by_kind[warning["template"]].append((upload, warning))
    for alike in by_kind.values():
        totals.warnings += alike[:EXAMPLES]
        totals.more_warnings += len(alike[EXAMPLES:])
    for start in range(0, len(uploads), AT_A_TIME):
        some = uploads[start : start + AT_A_TIME]
        totals.counts["flagged"] += flagged_rows(*some).count()
        waiting = UnknownStation.objects.filter(upload__in=some).order_by("label")
        totals.unknown.update(dict(waiting.values_list("label").annotate(Sum("rows"))))
    return totals
