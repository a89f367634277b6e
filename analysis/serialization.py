"""Results as JSON, and an `Assessment` as the compressed bytes that are stored."""

import hashlib
import zlib
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter

from analysis.wind.profiles import METHOD_VERSION
from analysis.wind.results import Assessment

T = TypeVar("T")


def to_json(value: object) -> dict[str, Any]:
    kind: type = type(value)
    return _adapter(kind).dump_python(value, mode="json")


def from_json(kind: type[T], stored: object) -> T:
    return _adapter(kind).validate_python(stored)  # type: ignore[arg-type]


def pack(assessment: Assessment) -> bytes:
    return zlib.compress(_adapter(Assessment).dump_json(assessment), level=1)


def unpack(packed: bytes | memoryview) -> Assessment:
    return _adapter(Assessment).validate_json(zlib.decompress(packed))


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def key_of(*inputs: object) -> str:
    """Return a key that tells whether a stored result came from these inputs and this method."""
    return hashlib.sha256(repr((METHOD_VERSION, inputs)).encode()).hexdigest()[:24]
