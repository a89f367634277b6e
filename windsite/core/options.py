"""Messages name an option by its command-line flag. Pages and the API have other names for it."""

from django.utils.translation import gettext

from windsite.core.messages import FLAG_LABELS, rename_flags


def with_labels(template: str) -> str:
    """Translate a template, and replace each flag by the label of its field in a form."""

    def label(name: str) -> str | None:
        known = FLAG_LABELS.get(name)
        return known and gettext("“%(field)s”") % {"field": known.in_language(gettext)}

    return rename_flags(gettext(template), label, ": ")


def with_parameters(template: str) -> str:
    """Translate a template, and replace each flag by its parameter in the API."""
    return rename_flags(
        gettext(template), lambda name: f"`{name}`" if name in FLAG_LABELS else None, " "
    )
