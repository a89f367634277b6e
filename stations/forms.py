"""The one way in which forms and search boxes read numbers, dates and names."""

import json
import math
from collections.abc import Callable, Iterable
from datetime import UTC, date, datetime
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _

from stations.readers.files.numbers import is_ambiguous, typed_number
from stations.readers.files.text import clean, name_key
from stations.readers.times.dates import days_of
from windsite.core.storage import digest
from windsite.core.translation import refusals_as_errors

HEMISPHERES = {"latitude": "ns", "longitude": "ew"}
_ARABIC_LETTERS = str.maketrans("یک", "يك")
_PERSIAN_LETTERS = str.maketrans("يىك", "ییک")
_PERSIAN_DIGITS = str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")


class NumberField(forms.FloatField):
    """Takes Persian digits and any decimal mark, which a browser's number box would not."""

    widget = forms.TextInput({"dir": "ltr", "inputmode": "decimal", "size": 10})

    @property
    def limits(self) -> tuple[Any, Any]:
        low, high = self.min_value, self.max_value
        return -math.inf if low is None else low, math.inf if high is None else high

    def prepare_value(self, value: Any) -> Any:
        is_stored = isinstance(value, float)
        return f"{value}0" if is_stored and is_ambiguous(str(value), *self.limits) else value

    def to_python(self, value: Any) -> Any:
        with refusals_as_errors():
            number = typed_number(value, *self.limits) if isinstance(value, str) else math.nan
        return super().to_python(value if math.isnan(number) else number)


class WholeNumberField(NumberField):
    def to_python(self, value: Any) -> Any:
        number = super().to_python(value)
        if number and number % 1:
            raise forms.ValidationError(forms.IntegerField.default_error_messages["invalid"])
        return number if number is None else int(number)


class AmountField(NumberField):
    """Money, shown with its thousands marked: a lost zero is hard to see in rials."""

    widget = forms.TextInput({"dir": "ltr", "inputmode": "decimal", "size": 18})

    def prepare_value(self, value: Any) -> Any:
        is_long = isinstance(value, int | float) and value >= 1000
        return f"{value:,.15g}" if is_long else super().prepare_value(value)


class PercentField(NumberField):
    """A percentage, with or without its sign. If `whole`, a bare number under 1 is refused."""

    def __init__(self, whole: bool = False, **options: Any) -> None:
        super().__init__(**options)
        self.whole = whole

    def prepare_value(self, value: Any) -> Any:
        is_small = self.whole and isinstance(value, float) and 0 < value < 1
        return f"{value}%" if is_small else super().prepare_value(value)

    def to_python(self, value: Any) -> Any:
        text = value.strip() if isinstance(value, str) else None
        number = super().to_python(value if text is None else text.strip("%٪"))
        if self.whole and text and text == text.strip("%٪") and 0 < number < 1:
            problem = _("This is in per cent. Write %(meant)g for %(meant)g%%, or add the %% sign.")
            raise forms.ValidationError(problem % {"meant": 100 * number})
        return number


class SetbackField(NumberField):
    """A distance in metres, which is easily typed in kilometres by a slip."""

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and 0 < value < 20:
            raise forms.ValidationError(_("This is in metres. Write 1000 for one kilometre."))


class CoordinateField(NumberField):
    """A latitude or longitude, in decimal degrees or as 31°05'N."""

    widget = forms.TextInput({"dir": "ltr", "size": 12})

    def __init__(self, hemispheres: str, **options: Any) -> None:
        super().__init__(**options)
        self.hemispheres = hemispheres

    def to_python(self, value: Any) -> Any:
        from stations.readers.places.fields import parse_coordinate

        degrees = parse_coordinate(str(value), self.hemispheres)
        return super().to_python(value if math.isnan(degrees) else degrees)


class DayField(forms.CharField):
    """A year, month or day in either calendar, taken at its first or its last day."""

    widget = forms.TextInput({"dir": "ltr", "size": 11})

    def __init__(self, last: bool = False, **options: Any) -> None:
        super().__init__(**options)
        self.last = last

    def to_python(self, value: Any) -> Any:
        if not (text := clean(str(value or ""))):
            return None
        try:
            return days_of(text)[self.last]
        except ValueError:
            problem = _("“%(text)s” is not a date. Write it as 2015, 2015-03 or 2015-03-21.")
            raise forms.ValidationError(problem % {"text": text[:40]}) from None


class MomentField(forms.CharField):
    """A day in either calendar with its time, on a logger's clock. It is labelled UTC."""

    widget = forms.TextInput({"dir": "ltr", "size": 17, "placeholder": "2024-03-21 06:30"})

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, datetime):
            return value
        return f"{value:%Y-%m-%d %H:%M:%S}".removesuffix(":00")

    def to_python(self, value: Any) -> Any:
        from stations.readers.masts.cleaning_log import parse_moment

        if not (text := clean(str(value or ""))):
            return None
        if (moment := parse_moment(text)) is None:
            problem = _("“%(text)s” is not a time. Write it as 2024-03-21 06:30.")
            raise forms.ValidationError(problem % {"text": text[:40]})
        return moment.replace(tzinfo=UTC)


class NameField(forms.CharField):
    """Stores one form of each Persian letter, and single spaces."""

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        return text and " ".join(text.translate(_PERSIAN_LETTERS).split())


def field_options(field: Any) -> dict[str, Any]:
    """Return what makes a model's field one of those above, as arguments of its `formfield`."""
    if field.choices:
        return {}
    if isinstance(field, models.FloatField | models.IntegerField):
        kind = NumberField if isinstance(field, models.FloatField) else WholeNumberField
        options: dict[str, Any] = {"form_class": kind, **_limits(field)}
        if field.name in HEMISPHERES:
            options |= {"form_class": CoordinateField, "hemispheres": HEMISPHERES[field.name]}
    elif type(field) is models.DateField:
        options = {"form_class": DayField, "last": field.name == "end"}
    elif type(field) is models.CharField and field.name in ("name", "name_fa"):
        return {"form_class": NameField}
    else:
        return {}
    return options | {"widget": options["form_class"].widget}


def _limits(field: Any) -> dict[str, float]:
    lows, highs = (
        [each.limit_value for each in field.validators if isinstance(each, kind)]
        for kind in (MinValueValidator, MaxValueValidator)
    )
    return {"min_value": max(lows, default=None), "max_value": min(highs, default=None)}  # type: ignore[dict-item]


def form_field(field: Any, **options: Any) -> Any:
    """The `formfield_callback` of a model's form outside the admin."""
    return field.formfield(**field_options(field) | options)


class GuardedForm(forms.ModelForm[Any]):
    """A form outside the admin that does not save over another's change in silence."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.state = digest(str(self.stored_state())) if self.instance.pk else ""
        self.initial["seen"] = self.state

    def stored_state(self) -> object:
        return forms.model_to_dict(self.instance)

    def clean(self) -> Any:
        changed = [str(self[name].label) for name in self.changed_data if name != "seen"]
        if changed and self.cleaned_data.get("seen", self.state) != self.state:
            self.data = self.data.copy()  # type: ignore[attr-defined]
            self.data["seen"] = self.state  # so that saving again goes through
            raise forms.ValidationError(changed_meanwhile(changed))
        return super().clean()


def changed_meanwhile(labels: list[str]) -> str:
    return _(
        "Someone changed this while you had it open, so nothing was saved. Saving again puts "
        "your values in place of the stored ones in: %(fields)s."
    ) % {"fields": ", ".join(labels)}


def spellings(term: str) -> set[str]:
    """A word that was searched for, in each way that it may have been stored."""
    plain = clean(term)
    forms = {term, plain, plain.translate(_ARABIC_LETTERS), plain.translate(_PERSIAN_DIGITS)}
    forms |= {form.replace("\u200c", joint) for form in forms for joint in (" ", "")}
    return forms | {json.dumps(form)[1:-1] for form in forms}  # as SQLite keeps a list of aliases


def namesake(
    name: str, rows: Iterable[Any], fields: Iterable[str], key: Callable[[str], str] = name_key
) -> Any:
    """The row that has this name already, whatever its case, spacing and letter forms."""
    wanted = key(name)
    return next(
        (r for r in rows if wanted and any(key(getattr(r, f)) == wanted for f in fields)), None
    )


def refuse_future(day: date | None) -> None:
    if day and day > timezone.now().date():
        raise forms.ValidationError(_("This has not come yet. Check the year."))
