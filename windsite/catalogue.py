"""Compile the translations with Babel, so that users need no gettext programs.

The wheel's build hook runs this too, so it imports nothing else.
"""

import os
from pathlib import Path

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

LOCALE = Path(__file__).resolve().parent / "locale"


def compile_catalogues() -> list[Path]:
    """Write each language's django.mo where it is missing or older than its django.po."""
    targets = {po.with_suffix(".mo"): po for po in LOCALE.glob("*/LC_MESSAGES/django.po")}
    for target, source in targets.items():
        if not target.exists() or target.stat().st_mtime < source.stat().st_mtime:
            partial = target.with_suffix(f".{os.getpid()}.mo")
            with source.open("rb") as texts, partial.open("wb") as output:
                write_mo(output, read_po(texts, abort_invalid=True))
            partial.replace(target)
    return list(targets)
