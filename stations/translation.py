"""Showing and storing a `Message`."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext

from stations.messages import Message


def translated(text: Message | Mapping[str, Any] | None) -> str:
    """The message, or its stored `dataclasses.asdict` form, in the active language."""
    if not text:
        return ""
    if not isinstance(text, Message):
        text = Message(**text)
    return gettext(text.template) % text.values
