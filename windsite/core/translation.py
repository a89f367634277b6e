"""Translating a `Message`, with its command-line flags named as a page or the API names them."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext

from windsite.core.messages import FLAG_LABELS, Message, Refusal, rename_flags


def with_labels(template: str) -> str:
    """Translate a template, and replace each flag by the label of its field in a form."""

    def label(name: str) -> str | None:
        known = FLAG_LABELS.get(name)
        return gettext("“%(field)s”") % {"field": known.in_language(gettext)} if known else None

    return rename_flags(gettext(template), label, ": ")


def with_parameters(template: str) -> str:
    """Translate a template, and replace each flag by its parameter in the API."""
    return rename_flags(
        gettext(template), lambda name: f"`{name}`" if name in FLAG_LABELS else None, " "
    )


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
    """Show a refusal in a form's `clean` as the error of the form or of one field."""
    try:
        yield
    except Refusal as refusal:
        text = translated(refusal.message, with_labels)
        raise ValidationError({field: text} if field else text) from refusal
