"""Bytes in, text out: unpacking gzip and zip, and decoding, a block at a time."""

import gzip
import io
import re
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple, TextIO, cast

import chardet

from stations.readers.files import limits
from windsite.core.messages import Refusal

BLOCK_CHARACTERS = 1_000_000
ENCODINGS = [
    "utf-8",
    "utf-8-sig",
    "utf-16",
    "utf-16-le",
    "utf-16-be",
    "utf-32",
    "cp1256",
    "cp1252",
    "cp1251",
]
DETECTED_BYTES = 200_000  # 4,096 miss the files whose first accent comes late
QUOTED_LINES = 20  # the most lines that one quoted cell may run over

_GZIP, _ZIP, _OLD_EXCEL = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_GZIP_BEST_RATIO = 1032
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_FOREIGN_PACKING = {
    "RAR": rb"Rar!\x1a",
    "7z": rb"7z\xbc\xaf",
    "bzip2": rb"BZh\d1AY",
    "xz": rb"\xfd7zXZ",
    "tar": rb".{257}ustar[\0 ]",
}

Opener = Callable[[], AbstractContextManager[IO[bytes]]]


class Block(NamedTuple):
    first_line: int
    last_line: int  # which has no line end, and is empty unless the file ends there
    text: str  # whole lines, each ending in \n but for the last of the file
    progress: float


@dataclass(frozen=True)
class Source:
    """One unpacked file, which can be read any number of times."""

    name: str
    size: int  # unpacked, as the archive declares it
    open: Opener
    is_workbook: bool = False
    folder: str = ""  # within its archive
    given_encoding: str | None = None

    @cached_property
    def encoding(self) -> str | None:
        """The encoding that was given, or else the detected one. None if the file is not text."""
        start = self.first_bytes(DETECTED_BYTES)
        return self.given_encoding or chardet.detect(start, include_encodings=ENCODINGS)["encoding"]

    @contextmanager
    def open_text(self) -> Iterator[TextIO]:
        """Open the file as text. A byte that cannot be decoded shows as its code."""
        with _damage_refused(), self.open() as stream:
            yield io.TextIOWrapper(stream, self.encoding or "utf-8", "backslashreplace")

    def save_as(self, path: Path) -> None:
        with path.open("wb") as target, _damage_refused(), self.open() as stream:
            shutil.copyfileobj(stream, target)

    def read_bytes(self, limit: int) -> bytes:
        limits.check_size(self.size, limit)
        with _damage_refused(), self.open() as stream:
            content = stream.read(limit + 1)
        limits.check_size(len(content), limit)
        return content

    def first_bytes(self, count: int) -> bytes:
        with _damage_refused(), self.open() as stream:
            return stream.read(count)

    def check_extent(self) -> None:
        """Refuse too many lines or bytes by a quick count, before any row is parsed."""
        if self.size <= limits.LINES:
            return
        size = line_feeds = returns = 0
        with _damage_refused(), self.open() as stream:
            while piece := stream.read(limits.MEGABYTE):
                size += len(piece)
                line_feeds, returns = line_feeds + piece.count(b"\n"), returns + piece.count(b"\r")
                limits.check_size(size, limits.UNPACKED_BYTES)
                limits.check_lines(max(line_feeds, returns))

    def blocks(self, characters: int | None = None) -> Iterator[Block]:
        with self.open_text() as reader:
            line = 1
            while text := _whole_lines(reader, characters or BLOCK_CHARACTERS):
                done = reader.buffer.tell()
                _check_line_lengths(text, line)
                following = line + text.count("\n")
                limits.check_size(done, limits.UNPACKED_BYTES)
                limits.check_lines(following - 1)
                yield Block(line, following, text, min(done / max(self.size, 1), 1.0))
                line = following


def open_sources(path: Path, name: str | None = None, encoding: str | None = None) -> list[Source]:
    """Return the file itself, or the files packed in it, whatever its name says."""
    with _damage_refused():
        size = path.stat().st_size
        limits.check_size(size, limits.FILE_BYTES)
        sources = _unpacked(Source(name or path.name, size, lambda: path.open("rb")), depth=0)
    return [replace(source, given_encoding=encoding) for source in sources]


def whole_text(source: Source) -> str:
    limits.check_size(source.size, limits.WHOLE_TEXT_BYTES)
    with source.open_text() as reader:
        text = reader.read(limits.WHOLE_TEXT_BYTES + 1)
    limits.check_size(len(text), limits.WHOLE_TEXT_BYTES)
    return text


def _unpacked(source: Source, depth: int) -> list[Source]:
    with source.open() as stream:
        magic = stream.read(512)
    _refuse_foreign(magic)
    if magic.startswith(_OLD_EXCEL):
        return [replace(source, is_workbook=True)]
    if not magic.startswith((_GZIP, _ZIP)):
        return [source]
    if depth > 2:
        raise Refusal("The file is an archive inside archives. Unpack it first.")
    if magic.startswith(_GZIP):
        name, opener = source.name.removesuffix(".gz"), partial(_gunzip, source.open)
        inner = replace(source, name=name, size=_gzip_size(source), open=opener)
        return _unpacked(inner, depth + 1)
    with source.open() as stream, zipfile.ZipFile(stream) as archive:
        members = archive.infolist()
    if _WORKBOOK_PARTS & {member.filename for member in members}:
        limits.check_size(sum(member.file_size for member in members), limits.WORKBOOK_BYTES)
        return [replace(source, is_workbook=True)]
    return _members(source, members, depth)


def _refuse_foreign(start: bytes) -> None:
    for format, mark in _FOREIGN_PACKING.items():
        if re.match(mark, start, re.DOTALL):
            raise Refusal(
                "The file is packed as %(format)s. Unpack it, or pack it as zip or gzip.",
                format=format,
            )


def _members(archive: Source, members: list[zipfile.ZipInfo], depth: int) -> list[Source]:
    sources: list[Source] = []
    limits.check_size(sum(member.file_size for member in members), limits.UNPACKED_BYTES)
    for member in sorted(members, key=lambda member: member.filename):
        inside = PurePosixPath(archive.folder, member.filename)
        if not member.is_dir() and not inside.name.startswith("."):
            folder = "/".join(inside.parent.parts)
            opener = partial(_unzip, archive.open, member)
            sources += _unpacked(
                Source(inside.name, member.file_size, opener, folder=folder), depth + 1
            )
        if max(len(members), len(sources)) > limits.PACKED_FILES:
            raise Refusal(
                "The archive holds more files than the limit of %(limit)d. Split it.",
                limit=limits.PACKED_FILES,
            )
    limits.check_size(sum(source.size for source in sources), limits.UNPACKED_BYTES)
    if not sources:
        raise Refusal("The archive is empty. Pack the files again.")
    return sources


def _gzip_size(source: Source) -> int:
    with source.open() as stream:
        stream.seek(max(source.size - 4, 0))
        declared = int.from_bytes(stream.read(4), "little")
    # The end of a file that was cut short is noise, and reading it will say so.
    if declared > source.size * _GZIP_BEST_RATIO:
        return source.size
    limits.check_size(declared, limits.UNPACKED_BYTES)
    return declared


@contextmanager
def _gunzip(outer: Opener) -> Iterator[IO[bytes]]:
    with outer() as packed, gzip.GzipFile(fileobj=packed) as stream:
        yield cast(IO[bytes], stream)


@contextmanager
def _unzip(outer: Opener, member: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    if member.flag_bits & 1:
        raise Refusal("The archive has a password. Unpack it first.")
    with outer() as packed, zipfile.ZipFile(packed) as archive, archive.open(member) as stream:
        yield stream


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except (FileNotFoundError, IsADirectoryError, PermissionError) as error:
        raise Refusal(
            "The file cannot be opened (%(cause)s). Check its name and permissions.",
            cause=str(error.strerror),
        ) from error
    except (
        OSError,
        EOFError,
        ValueError,
        NotImplementedError,
        zlib.error,
        zipfile.BadZipFile,
    ) as error:
        raise Refusal(
            "The file is damaged or cut short (%(cause)s). Copy or download it again.",
            cause=str(error),
        ) from error


def _whole_lines(reader: IO[str], characters: int) -> str:
    text = reader.read(characters) + reader.readline(limits.LINE_LENGTH + 1)
    quotes = text.count('"') if '"' in text else 0
    for _ in range(QUOTED_LINES):
        if quotes % 2 == 0:
            break
        line = reader.readline(limits.LINE_LENGTH + 1)
        text, quotes = text + line, quotes + line.count('"')
    return text


def _check_line_lengths(text: str, first_line: int) -> None:
    start = 0
    while len(text) - start > limits.LINE_LENGTH:
        end = text.rfind("\n", start, start + limits.LINE_LENGTH + 1)
        if end < 0:
            raise Refusal(
                "Line %(line)d is longer than the limit of %(limit)d characters. "
                "Save the file as a table with one reading a line.",
                line=first_line + text.count("\n", 0, start),
                limit=limits.LINE_LENGTH,
            )
        start = end + 1
