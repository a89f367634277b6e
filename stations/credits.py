"""The credit that an archive's licence asks for wherever its data are shown."""

from typing import Any

from windsite.core.messages import Message, message

# By the name of the format.
CREDITS = {
    "Meteostat": message(
        "Readings from Meteostat (meteostat.net) and its providers, under CC BY 4.0."
    )
}


def credits_for(parts: Any) -> list[Message]:
    """Return the credits that are due for a query of `UploadPart`s."""
    used = parts.filter(upload__format__in=CREDITS).values_list("upload__format", flat=True)
    return [CREDITS[name] for name in sorted(set(used.distinct()))]
