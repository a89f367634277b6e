"""Every text has its Persian, and the Persian can stand in for it."""

import ast
import json
import re
import shutil
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import pytest
from babel.messages.pofile import read_po
from django.utils import translation

from windsite.catalogue import LOCALE
from windsite.core.messages import Refusal, naming
from windsite.core.translation import translated

PLACEHOLDER = re.compile(r"%\(\w+\)[#0-9.,+-]*[a-z]|\{\w*\}")
TERMS = {
    "Power density": "چگالی توان باد",
    "Weibull distribution": "توزیع ویبول",
    "Shape k": "پارامتر شکل",
    "Scale c": "پارامتر مقیاس",
    "Wind rose": "گلباد",
    "Calm": "باد آرام",
    "Most probable speed": "محتمل‌ترین سرعت باد",
    "Wind-existence hours": "ساعات موجودیت باد",
}


def translations(locale):
    with (locale / "fa/LC_MESSAGES/django.po").open("rb") as file:
        return {
            (one.context, one.id): one.string for one in read_po(file) if one.id and not one.fuzzy
        }


def pairs():
    """Each English text with each of its Persian forms. A plural stands for both of its own."""
    for (_context, english), persian in translations(LOCALE).items():
        if isinstance(english, str):
            yield english, persian
        else:
            yield from ((english[-1], form) for form in persian)


@pytest.mark.skipif(not shutil.which("xgettext"), reason="GNU gettext is not installed")
def test_the_catalogue_has_every_text_and_no_other(tmp_path):
    for name in ("windsite", "stations", "analysis", "reports", "templates"):
        unwanted = shutil.ignore_patterns("__pycache__", "static")
        shutil.copytree(LOCALE.parents[1] / name, tmp_path / name, ignore=unwanted)
    (tmp_path / "templates/new.html").write_text('{% translate "New on a page" %}')
    (tmp_path / "stations/new.py").write_text(
        "from windsite.core.messages import Refusal\n"
        "class Novel(Refusal): ...\n"
        "def fail(): raise Novel('New kind of refusal')\n"
    )
    subprocess.run([sys.executable, "-m", "windsite", "makemessages"], cwd=tmp_path, check=True)
    ours = translations(LOCALE)
    new = {(None, "New on a page"): "", (None, "New kind of refusal"): ""}
    assert translations(tmp_path / "windsite/locale") == ours | new
    assert [key for key, persian in ours.items() if not (persian and all(persian))] == []


def test_translations_keep_their_placeholders():
    for english, persian in pairs():
        assert set(PLACEHOLDER.findall(persian)) == set(PLACEHOLDER.findall(english)), english
        if "%(" in english:
            assert "%" not in PLACEHOLDER.sub("", persian.replace("%%", "")), english


def test_persian_has_no_arabic_letter_forms():
    assert [persian for _english, persian in pairs() if re.search("[يك٠-٩]", persian)] == []


def test_the_compiled_catalogue_has_the_terms_of_the_field():
    with translation.override("fa"):
        for english, term in TERMS.items():
            assert term in translation.gettext(english)
        classes = [
            translation.pgettext("resource class", c) for c in ("poor", "fair", "good", "great")
        ]
    assert classes == ["ضعیف", "متوسط", "خوب", "عالی"]


def test_a_refusal_inside_another_is_translated_too_even_when_stored():
    with pytest.raises(Refusal) as refused, naming(Path("a.csv")):
        raise Refusal("Power density")
    message = refused.value.message
    with translation.override("fa"):
        shown = {translated(message), translated(json.loads(json.dumps(asdict(message))))}
    assert shown == {f"a.csv: {TERMS['Power density']}"}


def test_no_text_hides_in_an_f_string_where_xgettext_cannot_see_it():
    hidden = [
        f"{path}:{call.lineno}"
        for name in ("windsite", "stations", "analysis", "reports")
        for path in (LOCALE.parents[1] / name).rglob("*.py")
        for text in ast.walk(ast.parse(path.read_text()))
        if isinstance(text, ast.JoinedStr)
        for call in ast.walk(text)
        if isinstance(call, ast.Call)
        and re.fullmatch("_|.?gettext|message", ast.unparse(call.func))
    ]
    assert hidden == []
