from argparse import ArgumentParser
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from rich.console import Console
from rich.progress import Progress

from analysis.recompute import recompute_now, stale_stations
from stations import ingest
from stations.ingest.summary import LABELS, labelled
from stations.models import Observation, Source, Upload
from stations.readers.arguments import add_reading_arguments, reading_options
from stations.readers.types import ReadingOptions
from windsite.core.command import WindsiteCommand
from windsite.core.messages import Refusal
from windsite.core.translation import translated

EXAMPLES = 5


class Command(WindsiteCommand):
    help = "Store files of readings, check them and bring their stations' figures up to date."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--source", metavar="NAME", help="use this source's saved options")
        add_reading_arguments(parser, series=True)

    def handle(self, *args: Any, **options: Any) -> None:
        source = _source_named(options["source"]) if options["source"] else None
        released = ingest.load_waiting()
        loaded, refusals = _load(options["files"], source, reading_options(options))
        failures = _recompute() if loaded or released else []

        examples = None if options["verbosity"] > 1 else EXAMPLES
        total = Counter(dict.fromkeys(LABELS, 0))
        for upload in released:
            self.stdout.write(f"{upload.name}: loaded the rows that waited for their station")
        for path, upload in loaded:
            summary = ingest.summary_of(upload, examples)
            total.update(summary.counts)
            if options["verbosity"]:
                self.stdout.write(f"{path}: {_counted(summary.counts)}")
                self.stdout.writelines(f"  {line}\n" for line in _details(upload, summary))
            for warning in upload.warnings:
                self.stderr.write(f"Warning: {path}: {translated(warning)}")
        if len(loaded) > 1 and options["verbosity"]:
            self.stdout.write(f"In all, {len(loaded)} files: {_counted(total)}")
        if refusals or failures:
            raise CommandError("\n".join(refusals + failures))


def _source_named(name: str) -> Source:
    if source := Source.objects.filter(name=name).first():
        return source
    known = ", ".join(Source.objects.values_list("name", flat=True)) or "none"
    raise CommandError(f"There is no source “{name}” (saved: {known}). Add it in the admin.")


def _load(
    paths: list[Path], source: Source | None, options: ReadingOptions
) -> tuple[list[tuple[Path, Upload]], list[str]]:
    """The files that were loaded, and why the others were not. A bad one stops no other."""
    loaded, refusals = [], []
    with _bar("Loading") as show:
        for done, path in enumerate(paths):

            def progress(share: float, done: int = done) -> None:
                show((done + share) / len(paths))

            try:
                filled = ingest.saved_options(path.name, source, options)
                upload = ingest.load_now(path, filled, progress)
            except Refusal as refusal:
                refusals.append(f"{path}: {refusal}")
                continue
            if upload.state == Upload.State.DONE:
                loaded.append((path, upload))
            else:
                refusals.append(f"{path}: {upload.error_text}")
    return loaded, refusals


def _recompute() -> list[str]:
    """Bring every stale station up to date, neighbours included, and say which could not be."""
    stations = list(stale_stations())
    done = count(1)
    with _bar("Checking and assessing") as show:
        failed = recompute_now(stations, lambda station: show(next(done) / len(stations)))
    return [
        f"The readings are stored, but {job.station} could not be assessed. {job.error_text}"
        for job in failed
    ]


@contextmanager
def _bar(title: str) -> Iterator[Callable[[float], None]]:
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(title, total=1)
        yield lambda share: bar.update(task, completed=share)


def _counted(counts: dict[str, int]) -> str:
    return ", ".join(f"{rows:,} {label}" for label, rows in labelled(counts))


def _details(upload: Upload, summary: ingest.Summary) -> Iterator[str]:
    if upload.is_repeat:
        yield f"Loaded before as upload {upload.pk}, so nothing has changed."
    zone = f", times in {upload.timezone}" if upload.timezone else ""
    yield f"Read as: {upload.format}, speeds in {upload.unit}{zone}"
    yield from map(translated, upload.notes)
    if summary.unknown:
        named = ", ".join(f"{station} ({station.rows:,})" for station in summary.unknown)
        yield f"Unknown stations, and their rows: {named}"
        yield "These load once the station exists: add it, or its alias, with load_stations."
    for reject in summary.rejects:
        yield f"line {reject.line}: not stored: {reject.reason}"
    for reading in summary.flagged:
        yield f"line {reading.line}: flagged: {', '.join(reading.reasons)} ({_described(reading)})"
    counts = summary.counts
    listable = counts["rejected"] + counts["duplicate"] + counts["flagged"]
    if more := listable - len(summary.rejects) - len(summary.flagged):
        yield f"and {more:,} more: --verbosity 2 lists them all"


def _described(reading: Observation) -> str:
    speed = "" if reading.speed is None else f", {reading.speed:.1f} m/s"
    direction = "" if reading.direction is None else f", {reading.direction:g}°"
    return f"{reading.time:%Y-%m-%d %H:%M} UTC{speed}{direction}"
