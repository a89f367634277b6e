from argparse import ArgumentParser
from collections import defaultdict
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
from stations.ingest.receiving import load_all_now, told_of
from stations.ingest.summary import MANY_FILES, Totals, labelled, totals_of
from stations.ingest.together import MOST_FILES
from stations.models import Observation, Source, Upload
from stations.readers.options import add_reading_arguments, reading_options
from stations.readers.types import ReadingOptions
from windsite.core.command import WindsiteCommand
from windsite.core.messages import Refusal
from windsite.core.translation import translated

EXAMPLES = 5
COMMAND = Upload.Origin.COMMAND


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

        self.stdout.writelines(f"{line}\n" for line in told_of(released))
        verbosity, totals = options["verbosity"], totals_of([upload for _, upload in loaded])
        if is_brief := len(options["files"]) > MANY_FILES and verbosity < 2:
            for upload, warning in totals.warnings:
                self.stderr.write(f"Warning: {upload.name}: {translated(warning)}")
        else:
            for path, upload in loaded:
                self._tell_of(path, upload, verbosity)
        if len(loaded) > 1 and verbosity:
            self.stdout.write(f"In all, {len(loaded):,} files: {_counted(totals.counts)}")
            self.stdout.writelines(f"  {line}\n" for line in _in_brief(totals) if is_brief)
        if refusals or failures:
            raise CommandError("\n".join(_grouped(refusals, is_brief) + failures))

    def _tell_of(self, path: Path, upload: Upload, verbosity: int) -> None:
        if verbosity and upload.is_empty:
            self.stdout.write(f"{path}: {translated(upload.notes[0])}")
        elif verbosity:
            summary = ingest.summary_of(upload, None if verbosity > 1 else EXAMPLES)
            self.stdout.write(f"{path}: {_counted(summary.counts)}")
            self.stdout.writelines(f"  {line}\n" for line in _details(upload, summary))
        for warning in upload.warnings:
            self.stderr.write(f"Warning: {path}: {translated(warning)}")


def _source_named(name: str) -> Source:
    if source := Source.objects.filter(name=name).first():
        return source
    known = ", ".join(Source.objects.values_list("name", flat=True)) or "none"
    raise CommandError(f"There is no source “{name}” (saved: {known}). Add it in the admin.")


def _load(
    paths: list[Path], source: Source | None, options: ReadingOptions
) -> tuple[list[tuple[Path, Upload]], list[tuple[Path, str]]]:
    """The files that were loaded, and why the others were not. A bad one stops no other."""
    loaded, refusals = [], []
    with _bar("Loading") as show:
        for start in range(0, len(paths), MOST_FILES):
            received = []
            for path in paths[start : start + MOST_FILES]:
                try:
                    filled = ingest.saved_options(path.name, source, options)
                    upload = ingest.receive(path, path.name, filled, origin=COMMAND, start=False)
                    received.append((path, upload))
                except Refusal as refusal:
                    refusals.append((path, str(refusal)))

            def progress(done: float, start: int = start) -> None:
                show((start + done) / len(paths))

            load_all_now([upload for _, upload in received], progress)
            for path, upload in received:
                if upload.state == Upload.State.DONE:
                    loaded.append((path, upload))
                else:
                    refusals.append((path, upload.error_text))
    places = {path: place for place, path in enumerate(paths)}
    return loaded, sorted(refusals, key=lambda refused: places[refused[0]])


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


def _grouped(refusals: list[tuple[Path, str]], is_brief: bool) -> list[str]:
    """In brief, the files that were refused for one cause share a line."""
    if not is_brief:
        return [f"{path}: {cause}" for path, cause in refusals]
    by_cause = defaultdict(list)
    for path, cause in refusals:
        by_cause[cause].append(str(path))
    return [
        ", ".join(paths[:EXAMPLES])
        + (f" and {len(paths) - EXAMPLES:,} more" if paths[EXAMPLES:] else "")
        + f": {cause}"
        for cause, paths in by_cause.items()
    ]


def _in_brief(totals: Totals) -> Iterator[str]:
    for how, files in totals.readings.most_common():
        yield f"{_read_as(*how)} (files: {files:,})"
    for what, number in (
        ("Empty files, with a header alone", totals.empty),
        ("Files loaded before, which changed nothing", totals.repeats),
        ("More warnings like those above", totals.more_warnings),
    ):
        if number:
            yield f"{what}: {number:,}"
    if totals.unknown:
        yield from _unknown(totals.unknown)
    yield "The same command with --verbosity 2 lists every file and changes nothing."


def _read_as(form: str, unit: str, zone: str) -> str:
    return f"Read as: {form}, speeds in {unit}" + (f", times in {zone}" if zone else "")


def _unknown(rows: dict[str, int]) -> Iterator[str]:
    named = ", ".join(f"{station} ({number:,})" for station, number in rows.items())
    yield f"Unknown stations, and their rows: {named}"
    yield "These load once the station exists: add it, or its alias, with load_stations."


def _details(upload: Upload, summary: ingest.Summary) -> Iterator[str]:
    if upload.is_repeat:
        yield f"Loaded before as upload {upload.pk}, so nothing has changed."
    yield _read_as(upload.format, upload.unit, upload.timezone)
    yield from map(translated, upload.notes)
    if summary.unknown:
        yield from _unknown({str(station): station.rows for station in summary.unknown})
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
