"""What became of an upload's rows, for the command, the admin and the API alike."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from django.db.models import Max, Min, QuerySet
from django.utils.translation import gettext_lazy as _

from stations.ingest.rejects import rejects_of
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
