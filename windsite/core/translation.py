"""Showing and storing a `Message`."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext

from windsite.core.messages import Message, Refusal
from windsite.core.options import with_labels


def translated(
    text: Message | Mapping[str, Any] | None, translate: Callable[[str], str] = gettext
) -> str:
    """The message, or its stored `dataclasses.asdict` form, in the active language."""
    if not text:
        return ""
    if not isinstance(text, Message):
        text = Message(**text)
    return text.in_language(translate)


@contextmanager
def refusals_as_errors(field: str | None = None) -> Iterator[None]:
    """In a form's `clean`, show a refusal as the error of the form or of one field."""
    try:
        yield
    except Refusal as refusal:
        text = translated(refusal.message, with_labels)
        raise ValidationError({field: text} if field else text) from refusal
