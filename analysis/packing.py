"""An `Assessment` as JSON, and as the compressed bytes that are stored."""

import zlib
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from analysis.wind.results import Assessment


def to_json(assessment: Assessment) -> dict[str, Any]:
    return _adapter().dump_python(assessment, mode="json")


def from_json(data: dict[str, Any]) -> Assessment:
    return _adapter().validate_python(data)


def pack(assessment: Assessment) -> bytes:
    return zlib.compress(_adapter().dump_json(assessment), level=1)


def unpack(packed: bytes | memoryview) -> Assessment:
    return _adapter().validate_json(zlib.decompress(packed))


@cache
def _adapter() -> TypeAdapter[Assessment]:
    return TypeAdapter(Assessment)
