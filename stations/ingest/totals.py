"""One summary for many uploads, such as an archive of daily files."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Sum

from stations.ingest.summary import LABELS, flagged_rows, labelled, own_counts
from stations.models import UnknownStation, Upload

MANY_FILES = 12  # up to so many are shown one by one
EXAMPLES = 3  # of each kind of warning
AT_A_TIME = 500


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
    """Of uploads that have loaded."""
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
