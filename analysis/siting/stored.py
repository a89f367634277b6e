"""Dataclasses in JSON columns, and keys that tell whether they are still current."""

import hashlib
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter

from analysis.wind.version import METHOD_VERSION

T = TypeVar("T")


def key_of(*inputs: object) -> str:
    return hashlib.sha256(repr((METHOD_VERSION, inputs)).encode()).hexdigest()[:24]


def dump(value: object) -> dict[str, Any]:
    kind: type = type(value)
    return _adapter(kind).dump_python(value, mode="json")


def load(kind: type[T], stored: object) -> T:
    return _adapter(kind).validate_python(stored)  # type: ignore[arg-type]


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
