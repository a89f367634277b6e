"""Find the text marked for translation. Needs no gettext programs.

`python -m windsite.translatable [PATH...]` prints what has no Persian yet, ready for a .po file.
"""

import io
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.pofile import escape
from django.utils.translation.template import templatize

from windsite.catalogue import LOCALE, read_area

ROOT = Path(__file__).resolve().parent.parent
SOURCES = [ROOT / name for name in ("windsite", "stations", "analysis", "reports", "templates")]
REFUSALS = (
    *("LocalTimes", "NoRows", "NoSpeeds", "NoWind", "Setback", "SeveralSpeeds"),
    *("UnclearDirections", "WholeMast"),
)
KEYWORDS = {
    **DEFAULT_KEYWORDS,
    **dict.fromkeys(["gettext_lazy", "gettext_noop", "message", "Refusal", *REFUSALS], (1,)),
    "ngettext_lazy": (1, 2),
    "pgettext_lazy": ((1, "c"), 2),
}

# A context, and the text with its plural where it has one.
Key = tuple[str | None, str | tuple[str, ...]]


def marked(paths: Iterable[Path] = SOURCES) -> Iterator[Key]:
    for path in paths:
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            if file.suffix == ".py":
                code = file.read_text(encoding="utf-8")
            elif file.suffix in (".html", ".txt") and "templates" in file.resolve().parts:
                # The result is only Python-like: its indentation means nothing.
                lines = templatize(file.read_text(encoding="utf-8")).splitlines()
                code = "\n".join(line.strip() for line in lines)
            else:
                continue
            for _, text, _, context in extract("python", io.BytesIO(code.encode()), KEYWORDS):
                yield context, text


def translations(language: str) -> Iterator[tuple[Key, str | tuple[str, ...]]]:
    for area in sorted((LOCALE / language).glob("*.po")):
        for entry in read_area(area):
            if entry.id:
                yield (entry.context, _frozen(entry.id)), _frozen(entry.string or "")


def untranslated(language: str, paths: Iterable[Path] = SOURCES) -> list[Key]:
    done = {key for key, text in translations(language) if text and all(text)}
    return [key for key in dict.fromkeys(marked(paths)) if key not in done]


def _frozen(text: str | Iterable[str]) -> str | tuple[str, ...]:
    return text if isinstance(text, str) else tuple(text)


def _blank_entry(context: str | None, text: str | tuple[str, ...]) -> str:
    head = f"msgctxt {escape(context)}\n" if context else ""
    if isinstance(text, str):
        return f'{head}msgid {escape(text)}\nmsgstr ""\n'
    one, many = map(escape, text)
    return f'{head}msgid {one}\nmsgid_plural {many}\nmsgstr[0] ""\nmsgstr[1] ""\n'


if __name__ == "__main__":
    for key in untranslated("fa", [Path(name) for name in sys.argv[1:]] or SOURCES):
        print(_blank_entry(*key))
