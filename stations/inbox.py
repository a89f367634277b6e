"""The folder that files are dropped into. `scan` takes those that have come to rest."""

import fcntl
import logging
import os
import shutil
import signal
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from django.conf import settings
from django.db import transaction
from django.utils import timezone, translation

from stations.models import RefusedFile, Source, Upload
from windsite.core import jobs
from windsite.core.cache import shared
from windsite.core.jobs import stored_error
from windsite.core.locks import exclusive
from windsite.core.messages import Message, Refusal, TransientError
from windsite.core.translation import translated

REST = 6.0  # seconds; with a scan every three, a file is taken within twelve
PATIENCE = 60.0
LONGEST_SCAN = 120.0  # seconds, while the rest of the schedule waits
REFUSED = "refused"
REASON = ".reason.txt"
# What copying programs, browsers and office suites call their unfinished or private files.
HIDDEN_STARTS = (".", "~$")
HIDDEN_ENDS = (".part", ".partial", ".filepart", ".crdownload", ".download", ".tmp", "~")
SYSTEM_FILES = ("thumbs.db", "desktop.ini")
NAME_BYTES = 200  # leaves room for a number and `REASON` in the 255 that file systems allow

OnFault = Callable[[OSError], None] | None
logger = logging.getLogger(__name__)


class Look(NamedTuple):
    """A file that looks the same twice has not been written to in between."""

    modified: int
    changed: int
    size: int
    inode: int

    @property
    def key(self) -> str:
        return "-".join(map(str, self))


def folder() -> Path:
    return settings.WINDSITE_HOME / "inbox"


def make_folders() -> None:
    """The inbox, and in it one for each source."""
    for name in ("", *Source.objects.values_list("name", flat=True)):
        with suppress(OSError):  # walking it will tell
            (folder() / name).mkdir(exist_ok=True)


def _log(error: OSError) -> None:
    logger.warning("The inbox cannot be collected: %s", error)


def scan(on_fault: Callable[[OSError], None] = _log) -> list[Upload]:
    """Take in every file that is at rest, oldest first, and give their uploads."""
    with exclusive("inbox") as held:
        if not held:
            return []
        uploads = []
        make_folders()
        deadline = time.monotonic() + LONGEST_SCAN
        for look, path in sorted(_at_rest(on_fault), key=_by_age):
            if time.monotonic() > deadline:
                break
            try:
                with jobs.without_waking_workers():  # or they would assess between two files
                    uploads.append(_take(path, look))
            except OSError as error:  # such as a full disk; the file stays for the next scan
                error.filename = error.filename or path
                on_fault(error)
        if any(uploads):
            jobs.wake_workers()
        return [upload for upload in uploads if upload]


def collect() -> None:
    """`scan`, which then raises the first fault that it met."""
    faults: list[OSError] = []
    scan(faults.append)
    if faults:
        raise TransientError(
            "The inbox cannot be collected: %(path)s: %(cause)s. Check that folder or file, "
            "its permissions and the free disk space.",
            path=_printable(faults[0].filename),
            cause=faults[0].strerror or str(faults[0]),
        )


def has_arrivals() -> bool:
    """Return whether files are about to be taken, ignoring those that have lain a minute."""
    since: dict[str, float] = shared.get("inbox", {})
    now = time.time()
    return any(now - since.get(look.key, now) < PATIENCE for look, _ in _seen())


def give_back(upload: Upload, reason: Message) -> None:
    """Put a copy of a refused upload among the refused files."""
    if upload.path.is_file():
        shutil.copyfile(upload.path, _place_for(Path(upload.name).name, reason))


def put_back(refused: RefusedFile) -> None:
    """Put a file back in the inbox to be taken again, unless someone has moved it away."""
    place, target = folder() / refused.place, folder() / refused.came_as
    if os.path.lexists(place) and not os.path.lexists(target):
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(place, target)
        Path(f"{place}{REASON}").unlink(missing_ok=True)
    RefusedFile.objects.filter(pk=refused.pk).delete()


def _printable(path: Any) -> str:
    return os.fsencode(path).decode(errors="replace")


def _by_age(resting: tuple[Look, Path]) -> tuple[int, Path]:
    return resting[0].modified, resting[1]


def _at_rest(on_fault: OnFault) -> list[tuple[Look, Path]]:
    """Rest is timed by our own clock: a file's dates come from whichever machine wrote it."""
    before: dict[str, float] = shared.get("inbox", {})
    now = time.time()
    seen = _seen(on_fault)
    since = {look.key: min(before.get(look.key, now), now) for look, _ in seen}
    if since != before:
        shared.set("inbox", since, None)
    resting = [(look, path) for look, path in seen if now - since[look.key] >= REST]
    return [(look, path) for look, path in resting if not _is_being_written(path)]


def _seen(on_fault: OnFault = None) -> list[tuple[Look, Path]]:
    taken = set(shared.get("inbox-taken", []))
    return [
        (look, path) for path in _files(on_fault) if (look := _look(path)) and look.key not in taken
    ]


def _files(on_fault: OnFault) -> Iterator[Path]:
    def report(error: OSError) -> None:
        has_gone = isinstance(error, FileNotFoundError) and Path(error.filename) != folder()
        if on_fault and not has_gone and Path(error.filename).name != "lost+found":
            on_fault(error)

    for parent, folders, names in os.walk(folder(), onerror=report):
        aside = REFUSED if Path(parent) == folder() else None
        folders[:] = [name for name in folders if name != aside and not _is_hidden(name)]
        yield from (Path(parent, name) for name in names if not _is_hidden(name))


def _is_hidden(name: str) -> bool:
    name = name.lower()
    return name.startswith(HIDDEN_STARTS) or name.endswith(HIDDEN_ENDS) or name in SYSTEM_FILES


def _look(path: Path) -> Look | None:
    try:
        status = path.lstat()
    except OSError:
        return None
    return Look(status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino)


def _is_plain_file(path: Path) -> bool:
    return stat.S_ISREG(path.lstat().st_mode)


def _is_being_written(path: Path) -> bool:
    """Finds a stalled copy: Linux grants no read lease on a file that is open for writing."""
    try:
        if hasattr(fcntl, "F_SETLEASE") and _is_plain_file(path):
            with path.open("rb") as file:
                # Should a writer come in this instant, the usual signal would end the process.
                fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
                fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def _take(path: Path, look: Look) -> Upload | None:
    try:
        return _receive(path, look)
    except Refusal as refusal:
        place = _place_for(path.name, refusal.message)
        with transaction.atomic():  # one that cannot be moved is a fault of the inbox instead
            RefusedFile.objects.create(
                came_as=_printable(path.relative_to(folder())),
                place=str(place.relative_to(folder())),
                state=RefusedFile.State.REFUSED,
                error=stored_error(refusal.message),
                finished_at=timezone.now(),
            )
            shutil.move(path, place)
    return None


def _receive(path: Path, look: Look) -> Upload | None:
    # Here, so that watching an empty inbox does not load pandas.
    from stations.ingest.receiving import keep_file, register, saved_options

    if not _is_plain_file(path):
        raise Refusal("This is a link or a device. Put the file itself in the inbox.")
    within = path.relative_to(folder())
    source = Source.objects.filter(name=within.parts[0]).first() if within.parent.name else None
    options = saved_options(path.name, source)
    kept = keep_file(path)
    if _look(path) != look:
        return None
    upload = register(kept, path.name, options, origin=Upload.Origin.INBOX)
    # Last, so that a crash loses nothing: taking the file again finds the same upload.
    if _look(path) == look:
        _remove(path, look)
    return upload


def _remove(path: Path, look: Look) -> None:
    """One that cannot be deleted is remembered, or every scan would take it again."""
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        shared.set("inbox-taken", [*shared.get("inbox-taken", []), look.key], None)
        logger.warning("%s was taken, but cannot be deleted from the inbox: %s", path, error)


def _place_for(name: str, reason: Message) -> Path:
    """A free name among the refused files, with the reason in each language written beside it."""
    aside = folder() / REFUSED
    aside.mkdir(parents=True, exist_ok=True)
    name = os.fsencode(name)[-NAME_BYTES:].decode(errors="ignore")
    stem, dot, suffixes = name.partition(".")
    places = (aside / (f"{stem} ({n}){dot}{suffixes}" if n > 1 else name) for n in count(1))
    place = next(place for place in places if not os.path.lexists(place))
    texts = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            texts.append(translated(reason) + "\n")
    Path(f"{place}{REASON}").write_text("\n".join(dict.fromkeys(texts)), "utf-8", "replace")
    return place
