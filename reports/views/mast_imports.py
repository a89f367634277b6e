"""Importing a cleaning log, or a Task 43 file once its changes have been seen."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from functools import cache
from hashlib import sha256

from django.contrib import messages
from django.core import signing
from django.core.exceptions import BadRequest
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from pydantic import TypeAdapter

from reports.formatting import formats, labels
from reports.views.mast_forms import LogForm
from stations import versions
from stations.masts import importing
from stations.masts.blocks import columns_of
from stations.masts.describing import description_of
from stations.masts.periods import decide
from stations.models import Station
from stations.readers.masts.matching import column_key, mean_keys
from stations.readers.times.clocks import offset_name
from stations.sensors import OPEN_END, Clock, MastDescription, Sensor, Setting, apart, named
from windsite.core.messages import Refusal

Facts = dict[str, list[str]]  # by their titles, each in lines


def take_log(
    request: HttpRequest, station: Station, record: tuple[datetime, datetime], form: LogForm
) -> bool:
    """Says whether it was taken. If not, the form has the reason."""
    spans, sensors = form.cleaned_data["file"], description_of(station).sensors
    known = {text for text in {span.sensor for span in spans} if named(text, sensors)}
    own = [s for s in spans if s.sensor in known and s.start <= record[1] and s.end > record[0]]
    if not own:
        form.add_error("file", _("No line of the log is about this mast's sensors and times."))
        return False
    try:
        with transaction.atomic():
            versions.lock_readings([station.pk])
            same = station.cleaning_logs.filter(checksum=form.checksum)
            same.delete()  # a log that is sent again counts once
            log = station.cleaning_logs.create(name=form.file_name, checksum=form.checksum)
            decide(station, own, request.user, log)
    except Refusal as refusal:
        form.add_error("file", formats.format_message(refusal.message))
        return False
    if len(own) < len(spans):
        text = _("Lines about other columns or times, which were passed over: %(count)s.")
        messages.warning(request, text % {"count": formats.number(len(spans) - len(own))})
    return True


def preview(request: HttpRequest, station: Station, given: MastDescription) -> HttpResponse:
    stored, packed = description_of(station), _adapter().dump_json(replace(given, notes=[]))
    columns = set(map(column_key, columns_of(station.pk)))
    warnings = list(map(formats.format_message, given.notes))
    if absent := [
        one.name for one in given.sensors if one.in_use and not mean_keys([one]) & columns
    ]:
        text = _("No file has the columns of these, so they would have no readings: %(names)s.")
        warnings.append(text % {"names": formats.listed(list(map(formats.isolated, absent)))})
    context = {
        "station": station,
        "changes": list(_changes(stored, given)),
        "warnings": warnings,
        "given": signing.dumps(packed.decode(), salt=f"task43:{station.pk}", compress=True),
        "seen": _digest(stored),
    }
    return render(request, "site/mast_import.html", context)


def confirm(request: HttpRequest, station: Station) -> HttpResponse | None:
    """Gives the preview again if the mast has changed since it was seen."""
    try:
        packed = signing.loads(request.POST.get("given", ""), salt=f"task43:{station.pk}")
    except signing.BadSignature as error:
        raise BadRequest from error
    given = _adapter().validate_json(packed)
    with transaction.atomic():
        versions.lock_readings([station.pk])
        stored = description_of(station)
        if request.POST.get("seen") != _digest(stored) and any(_changes(stored, given)):
            messages.warning(
                request, _("Someone changed the mast meanwhile, so nothing was saved.")
            )
            return preview(request, station, given)
        importing.describe(station, given)
    return None


@cache
def _adapter() -> TypeAdapter[MastDescription]:
    return TypeAdapter(MastDescription)


def _digest(stored: MastDescription) -> str:
    return sha256(repr(stored).encode()).hexdigest()


def _changes(
    stored: MastDescription, given: MastDescription
) -> Iterator[tuple[str, str, list[str], list[str]]]:
    """Whose, what, and how it is now and would be."""
    if stored.clocks != (after := importing.logger_after(stored, given).clocks):
        yield (
            _("The logger's clock"),
            "",
            list(map(_clock, stored.clocks)),
            list(map(_clock, after)),
        )
    for old, new in importing.sensors_after(stored, given):
        now = _facts(old) if old else {}
        for what, then in _facts(new).items():
            if then != now.get(what, []):
                yield (old or new).name, what, now.get(what, []), then


def _facts(sensor: Sensor) -> Facts:
    return {
        _("Name"): [sensor.name],
        _("Kind"): [str(labels.SENSOR_KINDS[sensor.kind])],
        _("Height (m)"): [] if sensor.height is None else [formats.plain(sensor.height)],
        _("Boom"): [] if sensor.bearing is None else [formats.plain(sensor.bearing)],
        _("State"): [_("in use") if sensor.in_use else _("left out")],
        _("Columns and calibrations"): list(map(_setting, apart(sensor.settings))),
    }


def _setting(setting: Setting) -> str:
    parts = [formats.isolated(", ".join([*setting.columns, *filter(None, [setting.unit])]))]
    parts += _dates(setting.start, setting.end)
    lines = {
        _("logger: slope %(slope)s, offset %(offset)s"): (
            setting.logger_slope,
            setting.logger_offset,
        ),
        _("true: slope %(slope)s, offset %(offset)s"): (setting.slope, setting.offset),
    }
    for text, line in lines.items():
        slope, offset = (formats.ABSENT if v is None else formats.digits(f"{v:g}") for v in line)
        parts += [] if line == (None, None) else [text % {"slope": slope, "offset": offset}]
    return " · ".join(parts)


def _clock(clock: Clock) -> str:
    zone = formats.ABSENT if clock.utc_offset is None else offset_name(clock.utc_offset)
    marks = {
        True: [_("a stamp ends its period")],
        False: [_("a stamp starts its period")],
        None: [],
    }
    until = _dates(None, clock.until if clock.until < OPEN_END else None)
    return " · ".join([formats.isolated(zone), *marks[clock.stamps_at_end], *until])


def _dates(start: datetime | None, end: datetime | None) -> list[str]:
    ends = (_("from"), start), (_("until"), end)
    return [f"{word} {formats.logger_time(formats.stamp(at))}" for word, at in ends if at]
