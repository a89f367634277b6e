"""What staff type or upload on a mast's page."""

from datetime import datetime, timedelta
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from stations.forms import MomentField
from stations.masts.describing import naive
from stations.models import CleaningPeriod
from stations.readers.files.limits import MEGABYTE
from stations.readers.files.text import excerpt
from stations.sensors import Span
from windsite.core.translation import refusals_as_errors

USUAL_WINDOW, LONGEST_WINDOW = timedelta(days=7), timedelta(days=400)
LARGEST_FILE = 5 * MEGABYTE


class WindowForm(forms.Form):
    start = MomentField(label=_("From"), required=False)
    end = MomentField(label=_("Until"), required=False)

    def clean(self) -> None:
        start, end = self.cleaned_data.get("start"), self.cleaned_data.get("end")
        if start and end and end <= start:
            raise forms.ValidationError(gettext("The period ends before it starts."))

    def window(self, last: datetime) -> tuple[datetime, datetime]:
        """Return the period to show, by default the week up to the last reading."""
        given = self.cleaned_data if self.is_valid() else {}
        start, end = naive(given.get("start")), naive(given.get("end"))
        start = start or (end or last) - USUAL_WINDOW
        return start, min(end or start + USUAL_WINDOW, start + LONGEST_WINDOW)


class PeriodForm(WindowForm):
    sensor = forms.ChoiceField(label=_("Sensor"), required=False)
    reason = forms.CharField(label=_("Reason"), required=False, max_length=120)
    state = forms.ChoiceField(choices=CleaningPeriod.State)

    def __init__(self, data: Any, sensors: list[str], record: tuple[datetime, datetime]) -> None:
        super().__init__(data, auto_id="period-%s")
        self.record = record
        self.fields["start"].required = self.fields["end"].required = True
        self.fields["sensor"].choices = [("", gettext("All")), *((name, name) for name in sensors)]  # type: ignore[attr-defined]

    def clean(self) -> None:
        super().clean()
        first, last = self.record
        if not self.errors and (self.span.end <= first or self.span.start > last):
            raise forms.ValidationError(gettext("The mast has no readings then. Check the year."))

    @property
    def span(self) -> Span:
        return Span(**{name: naive(value) for name, value in self.cleaned_data.items()})


class FileForm(forms.Form):
    """A form with one file. Once valid, its file is what `read` makes of it."""

    file = forms.FileField()

    def read(self, path: Path) -> object:
        raise NotImplementedError

    def clean_file(self) -> object:
        upload = self.cleaned_data["file"]
        if upload.size > LARGEST_FILE:
            problem = gettext("The file may take at most %(limit)d MB.")
            raise forms.ValidationError(problem % {"limit": LARGEST_FILE // MEGABYTE})
        with TemporaryDirectory() as folder, refusals_as_errors():
            path = Path(folder, "file")
            path.write_bytes(content := upload.read())
            self.file_name, self.checksum = excerpt(upload.name, 200), sha256(content).hexdigest()
            return self.read(path)


class LogForm(FileForm):
    def read(self, path: Path) -> object:
        from stations.readers.masts.cleaning_log import read_log  # the readers are slow to import

        return read_log(path)


class Task43Form(FileForm):
    def __init__(self, elevation: float | None, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.elevation = elevation

    def read(self, path: Path) -> object:
        from stations.readers.masts.task43 import read_task43

        return read_task43(path, self.elevation)
