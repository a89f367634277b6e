"""A table to lines of JSON and back, a batch at a time, so that its size does not matter."""

import base64
import json
import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date, time
from itertools import islice
from typing import IO, Any

from django.apps.registry import Apps
from django.db import connection, connections, models

# The secret key is not carried, so sessions would be of no use.
LEFT_OUT = {"sessions.session"}
BULKY = (models.BinaryField, models.JSONField)
PLAIN = (
    models.BooleanField,
    models.CharField,
    models.FileField,
    models.FloatField,
    models.IntegerField,
    models.TextField,
)


def tables_of(apps: Apps) -> dict[str, type[models.Model]]:
    return {
        model._meta.db_table: model
        for model in apps.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy and model._meta.label_lower not in LEFT_OUT
    }


def dump(model: type[models.Model], output: IO[bytes], advance: Callable[[int], None]) -> int:
    fields = model._meta.local_concrete_fields
    names = [field.attname for field in fields]
    size = 20 if any(isinstance(field, BULKY) for field in fields) else 5000
    rows = model._base_manager.order_by("pk").values_list(*names).iterator(size)
    output.write(_line(names))
    count = 0
    while batch := list(islice(rows, size)):
        output.write(_line(batch))
        count += len(batch)
        advance(len(batch))
    return count


def load(model: type[models.Model], source: IO[bytes], advance: Callable[[int], None]) -> int:
    by_name = {field.attname: field for field in model._meta.local_concrete_fields}
    fields = [by_name[name] for name in json.loads(source.readline())]
    quote = connection.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in fields)
    target = f"{quote(model._meta.db_table)} ({columns})"
    count = 0
    with connection.cursor() as cursor, connection.wrap_database_errors:
        for batch in _batches(source, fields):
            if connection.vendor == "postgresql":
                with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                    for row in batch:
                        copy.write_row(row)
            else:
                marks = ", ".join("?" * len(fields))
                connection.connection.executemany(f"INSERT INTO {target} VALUES ({marks})", batch)
            count += len(batch)
            advance(len(batch))
    return count


def _line(value: Sequence[Any]) -> bytes:
    return json.dumps(value, default=_as_text, separators=(",", ":")).encode() + b"\n"


def _as_text(value: object) -> str:
    """In the form that the field's `to_python` reads."""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return str(value)


def _batches(source: IO[bytes], fields: list[Any]) -> Iterator[list[list[Any]]]:
    database = connections["default"]  # the proxy would be looked up again for every value
    special = [
        (index, field)
        for index, field in enumerate(fields)
        if not isinstance(getattr(field, "target_field", field), PLAIN)
    ]
    for line in source:
        batch = json.loads(_without_nul(line) if database.vendor == "postgresql" else line)
        for index, field in special:
            for row in batch:
                row[index] = field.get_db_prep_save(field.to_python(row[index]), database)
        yield batch


def _without_nul(line: bytes) -> bytes:
    """SQLite stores a NUL in text, and PostgreSQL cannot."""
    if rb"\u0000" not in line:
        return line
    return re.sub(rb"\\(u0000|.)", lambda m: rb"\ufffd" if m[1] == b"u0000" else m[0], line)
