"""A folder, a zip or a single file, seen as a list of files that know their folder."""

import zipfile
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
    sources = open_sources(path, name)
    folders = _packed_folders(path, sources)
    stem = PurePosixPath(name or path.name).stem
    return [Member(folder or stem, source) for folder, source in zip(folders, sources, strict=True)]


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


def _packed_folders(path: Path, sources: list[Source]) -> list[str]:
    """The folder of each source within a zip. `open_sources` lists them in the order of names."""
    unknown = [""] * len(sources)
    if not zipfile.is_zipfile(path):
        return unknown
    with zipfile.ZipFile(path) as archive:
        names = [PurePosixPath(n) for n in sorted(archive.namelist()) if not n.endswith("/")]
    names = [name for name in names if not name.name.startswith(".")]
    if [name.name for name in names] != [source.name for source in sources]:
        return unknown  # a workbook, or archives within the archive
    return ["/".join(name.parent.parts) for name in names]
