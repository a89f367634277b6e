"""Merge each language's .po files, one an area, into the catalogue that Django reads.

The wheel's build hook runs this too, so it imports nothing but Babel.
"""

import os
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

LOCALE = Path(__file__).resolve().parent / "locale"


def read_area(path: Path) -> Catalog:
    with path.open("rb") as source:
        return read_po(source, locale=path.parent.name, abort_invalid=True)


def compile_catalogues() -> list[Path]:
    """Write each language's django.mo where it is missing or older than a .po file."""
    compiled = []
    for language in sorted(path for path in LOCALE.iterdir() if path.is_dir()):
        target = language / "LC_MESSAGES" / "django.mo"
        areas = sorted(language.glob("*.po"))
        changed = max((area.stat().st_mtime for area in areas), default=0)
        if not target.exists() or target.stat().st_mtime < changed:
            _write(language.name, areas, target)
        compiled.append(target)
    return compiled


def _write(language: str, areas: list[Path], target: Path) -> None:
    merged = Catalog(locale=language, fuzzy=False)  # with the language's plural rule, by Babel
    for area in areas:
        for entry in read_area(area):
            if entry.id and entry.string:
                merged.add(entry.id, entry.string, context=entry.context)
    target.parent.mkdir(exist_ok=True)
    partial = target.with_suffix(f".{os.getpid()}.mo")
    with partial.open("wb") as output:
        write_mo(output, merged)
    partial.replace(target)
