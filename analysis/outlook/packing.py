"""An `Outlook` as JSON."""

from functools import cache
from typing import Any

from pydantic import TypeAdapter

from analysis.downscaling.results import Outlook

FORMAT = 1


def to_json(outlook: Outlook) -> dict[str, Any]:
    return {"format": FORMAT, **_adapter().dump_python(outlook, mode="json")}


def from_json(data: dict[str, Any]) -> Outlook:
    return _adapter().validate_python(data)


@cache
def _adapter() -> TypeAdapter[Outlook]:
    return TypeAdapter(Outlook)
