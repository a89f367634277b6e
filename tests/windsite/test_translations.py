"""Every text has its Persian, and the Persian can stand in for it."""

import gettext
import json
import re
from dataclasses import asdict
from pathlib import Path

import pytest
from django.utils import translation

from windsite import catalogue
from windsite.core.messages import Refusal, naming
from windsite.core.translation import translated
from windsite.translatable import marked, translations, untranslated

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


def pairs():
    """Each English text with each of its Persian forms. A plural stands for both of its own."""
    for (_context, english), persian in translations("fa"):
        if isinstance(english, str):
            yield english, persian
        else:
            yield from ((english[-1], form) for form in persian)


def test_nothing_is_left_untranslated():
    assert untranslated("fa") == []


def test_a_missing_translation_is_found(tmp_path):
    (tmp_path / "templates").mkdir()
    (tmp_path / "templates" / "page.html").write_text('{% translate "New on a page" %}')
    (tmp_path / "code.py").write_text('_("Power density"), Refusal("New in %(it)s", it=1)')
    assert untranslated("fa", [tmp_path]) == [(None, "New in %(it)s"), (None, "New on a page")]


def test_no_translation_outlives_its_text():
    used = set(marked())
    assert [key for key, _persian in translations("fa") if key not in used] == []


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


def test_each_language_has_its_own_plural_rule(tmp_path, monkeypatch):
    (tmp_path / "ru").mkdir()
    (tmp_path / "ru" / "site.po").write_text(
        'msgid "day"\nmsgid_plural "days"\nmsgstr[0] "den"\nmsgstr[1] "dnya"\nmsgstr[2] "dney"\n'
    )
    monkeypatch.setattr(catalogue, "LOCALE", tmp_path)
    catalogue.compile_catalogues()
    russian = gettext.translation("django", tmp_path, ["ru"])
    forms = [russian.ngettext("day", "days", count) for count in (1, 2, 5, 21)]
    assert forms == ["den", "dnya", "dney", "den"]
