"""An `Outlook` as JSON."""

from typing import Any

from analysis import packing
from analysis.downscaling.results import Outlook

FORMAT = 1


def to_json(outlook: Outlook) -> dict[str, Any]:
    return {"format": FORMAT, **packing.to_json(outlook)}


def from_json(data: dict[str, Any]) -> Outlook:
    return packing.from_json(Outlook, data)
