"""A folder, a zip or a single file, seen as a list of files that know their folder."""

from functools import partial
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from stations.readers.files import limits
from stations.readers.files.sources import Source, open_sources
from windsite.core.messages import Refusal


class Member(NamedTuple):
    folder: str
    source: Source
    path: Path | None = None  # of a file that is not packed

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.source.name).suffix.lower()


def members_of(path: Path, name: str | None = None) -> list[Member]:
    """The files of a folder or an archive, each with the folder that it came from."""
    if path.is_dir():
        return _in_folder(path)
    stem = PurePosixPath(name or path.name).stem
    return [Member(source.folder or stem, source) for source in open_sources(path, name)]


def _in_folder(folder: Path) -> list[Member]:
    found = list(islice(folder.rglob("*"), limits.PACKED_FILES + 1))
    if len(found) > limits.PACKED_FILES:
        raise Refusal(
            "The folder holds more than %(limit)d files. Give the folder of one set.",
            limit=limits.PACKED_FILES,
        )
    return [
        Member(
            "/".join([folder.resolve().name, *file.relative_to(folder).parent.parts]),
            Source(file.name, file.stat().st_size, partial(_open, file)),
            file,
        )
        for file in sorted(found)
        if file.is_file() and not file.name.startswith(".")
    ]


def _open(file: Path) -> IO[bytes]:
    return file.open("rb")
